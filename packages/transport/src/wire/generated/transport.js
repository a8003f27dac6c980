/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_transport"] || ($protobuf.roots["ariba_transport"] = {});

export const PathControl = $root.PathControl = (() => {

    /**
     * Properties of a PathControl.
     * @typedef {Object} PathControl.$Properties
     * @property {Hello.$Properties|null} [hello] PathControl hello
     * @property {Goodbye.$Properties|null} [goodbye] PathControl goodbye
     * @property {Attach.$Properties|null} [attach] PathControl attach
     * @property {Resume.$Properties|null} [resume] PathControl resume
     * @property {Ack.$Properties|null} [ack] PathControl ack
     * @property {Ping.$Properties|null} [ping] PathControl ping
     * @property {Invite.$Properties|null} [invite] PathControl invite
     * @property {DialFailed.$Properties|null} [dialFailed] PathControl dialFailed
     * @property {"hello"|"goodbye"|"attach"|"resume"|"ack"|"ping"|"invite"|"dialFailed"} [kind] PathControl kind
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a PathControl.
     * @exports IPathControl
     * @interface IPathControl
     * @augments PathControl.$Properties
     * @deprecated Use PathControl.$Properties instead.
     */

    /**
     * Narrowed shape of a PathControl.
     * @typedef {{
     *   hello?: Hello.$Shape|null;
     *   goodbye?: Goodbye.$Shape|null;
     *   attach?: Attach.$Shape|null;
     *   resume?: Resume.$Shape|null;
     *   ack?: Ack.$Shape|null;
     *   ping?: Ping.$Shape|null;
     *   invite?: Invite.$Shape|null;
     *   dialFailed?: DialFailed.$Shape|null;
     *   $unknowns?: Array.<Uint8Array>;
     * } & (
     *   ({ kind?: undefined; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "hello"; hello: Hello.$Shape; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "goodbye"; hello?: null; goodbye: Goodbye.$Shape; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "attach"; hello?: null; goodbye?: null; attach: Attach.$Shape; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "resume"; hello?: null; goodbye?: null; attach?: null; resume: Resume.$Shape; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "ack"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack: Ack.$Shape; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "ping"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping: Ping.$Shape; invite?: null; dialFailed?: null }|{ kind?: "invite"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite: Invite.$Shape; dialFailed?: null }|{ kind?: "dialFailed"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed: DialFailed.$Shape })
     * )} PathControl.$Shape
     */

    /**
     * Constructs a new PathControl.
     * @exports PathControl
     * @classdesc Represents a PathControl.
     * @constructor
     * @param {PathControl.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const PathControl = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * PathControl hello.
     * @member {Hello.$Properties|null|undefined} hello
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.hello = null;

    /**
     * PathControl goodbye.
     * @member {Goodbye.$Properties|null|undefined} goodbye
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.goodbye = null;

    /**
     * PathControl attach.
     * @member {Attach.$Properties|null|undefined} attach
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.attach = null;

    /**
     * PathControl resume.
     * @member {Resume.$Properties|null|undefined} resume
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.resume = null;

    /**
     * PathControl ack.
     * @member {Ack.$Properties|null|undefined} ack
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.ack = null;

    /**
     * PathControl ping.
     * @member {Ping.$Properties|null|undefined} ping
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.ping = null;

    /**
     * PathControl invite.
     * @member {Invite.$Properties|null|undefined} invite
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.invite = null;

    /**
     * PathControl dialFailed.
     * @member {DialFailed.$Properties|null|undefined} dialFailed
     * @memberof PathControl
     * @instance
     */
    PathControl.prototype.dialFailed = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    /**
     * PathControl kind.
     * @member {"hello"|"goodbye"|"attach"|"resume"|"ack"|"ping"|"invite"|"dialFailed"|undefined} kind
     * @memberof PathControl
     * @instance
     */
    $Object.defineProperty(PathControl.prototype, "kind", {
        get: $util.oneOfGetter($oneOfFields = ["hello", "goodbye", "attach", "resume", "ack", "ping", "invite", "dialFailed"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified PathControl message. Does not implicitly {@link PathControl.verify|verify} messages.
     * @function encode
     * @memberof PathControl
     * @static
     * @param {PathControl.$Properties} message PathControl message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    PathControl.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.hello != null && $Object.hasOwnProperty.call(message, "hello"))
            $root.Hello.encode(message.hello, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.goodbye != null && $Object.hasOwnProperty.call(message, "goodbye"))
            $root.Goodbye.encode(message.goodbye, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.attach != null && $Object.hasOwnProperty.call(message, "attach"))
            $root.Attach.encode(message.attach, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.resume != null && $Object.hasOwnProperty.call(message, "resume"))
            $root.Resume.encode(message.resume, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.ack != null && $Object.hasOwnProperty.call(message, "ack"))
            $root.Ack.encode(message.ack, writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
        if (message.ping != null && $Object.hasOwnProperty.call(message, "ping"))
            $root.Ping.encode(message.ping, writer.uint32(/* id 6, wireType 2 =*/50).fork(), _depth + 1).ldelim();
        if (message.invite != null && $Object.hasOwnProperty.call(message, "invite"))
            $root.Invite.encode(message.invite, writer.uint32(/* id 7, wireType 2 =*/58).fork(), _depth + 1).ldelim();
        if (message.dialFailed != null && $Object.hasOwnProperty.call(message, "dialFailed"))
            $root.DialFailed.encode(message.dialFailed, writer.uint32(/* id 8, wireType 2 =*/66).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a PathControl message from the specified reader or buffer.
     * @function decode
     * @memberof PathControl
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {PathControl & PathControl.$Shape} PathControl
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    PathControl.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.PathControl();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    message.hello = $root.Hello.decode(reader, reader.size(), $undefined, _depth + 1, message.hello);
                    message.kind = "hello";
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.goodbye = $root.Goodbye.decode(reader, reader.size(), $undefined, _depth + 1, message.goodbye);
                    message.kind = "goodbye";
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    message.attach = $root.Attach.decode(reader, reader.size(), $undefined, _depth + 1, message.attach);
                    message.kind = "attach";
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.resume = $root.Resume.decode(reader, reader.size(), $undefined, _depth + 1, message.resume);
                    message.kind = "resume";
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    message.ack = $root.Ack.decode(reader, reader.size(), $undefined, _depth + 1, message.ack);
                    message.kind = "ack";
                    continue;
                }
            case 6: {
                    if (wireType !== 2)
                        break;
                    message.ping = $root.Ping.decode(reader, reader.size(), $undefined, _depth + 1, message.ping);
                    message.kind = "ping";
                    continue;
                }
            case 7: {
                    if (wireType !== 2)
                        break;
                    message.invite = $root.Invite.decode(reader, reader.size(), $undefined, _depth + 1, message.invite);
                    message.kind = "invite";
                    continue;
                }
            case 8: {
                    if (wireType !== 2)
                        break;
                    message.dialFailed = $root.DialFailed.decode(reader, reader.size(), $undefined, _depth + 1, message.dialFailed);
                    message.kind = "dialFailed";
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return PathControl;
})();

export const Hello = $root.Hello = (() => {

    /**
     * Properties of a Hello.
     * @typedef {Object} Hello.$Properties
     * @property {number|null} [version] Hello version
     * @property {number|null} [oldestVersion] Hello oldestVersion
     * @property {Uint8Array|null} [spovnet] Hello spovnet
     * @property {string|null} [overlay] Hello overlay
     * @property {Uint8Array|null} [expectedNode] Hello expectedNode
     * @property {Uint8Array|null} [record] Hello record
     * @property {Uint8Array|null} [proof] Hello proof
     * @property {boolean|null} [joined] Hello joined
     * @property {string|null} [seenAs] Hello seenAs
     * @property {Uint8Array|null} [padding] Hello padding
     * @property {boolean|null} [alone] Hello alone
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Hello.
     * @exports IHello
     * @interface IHello
     * @augments Hello.$Properties
     * @deprecated Use Hello.$Properties instead.
     */

    /**
     * Shape of a Hello.
     * @typedef {Hello.$Properties} Hello.$Shape
     */

    /**
     * Constructs a new Hello.
     * @exports Hello
     * @classdesc Represents a Hello.
     * @constructor
     * @param {Hello.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Hello = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Hello version.
     * @member {number} version
     * @memberof Hello
     * @instance
     */
    Hello.prototype.version = 0;

    /**
     * Hello oldestVersion.
     * @member {number} oldestVersion
     * @memberof Hello
     * @instance
     */
    Hello.prototype.oldestVersion = 0;

    /**
     * Hello spovnet.
     * @member {Uint8Array} spovnet
     * @memberof Hello
     * @instance
     */
    Hello.prototype.spovnet = $util.newBuffer([]);

    /**
     * Hello overlay.
     * @member {string} overlay
     * @memberof Hello
     * @instance
     */
    Hello.prototype.overlay = "";

    /**
     * Hello expectedNode.
     * @member {Uint8Array} expectedNode
     * @memberof Hello
     * @instance
     */
    Hello.prototype.expectedNode = $util.newBuffer([]);

    /**
     * Hello record.
     * @member {Uint8Array} record
     * @memberof Hello
     * @instance
     */
    Hello.prototype.record = $util.newBuffer([]);

    /**
     * Hello proof.
     * @member {Uint8Array} proof
     * @memberof Hello
     * @instance
     */
    Hello.prototype.proof = $util.newBuffer([]);

    /**
     * Hello joined.
     * @member {boolean} joined
     * @memberof Hello
     * @instance
     */
    Hello.prototype.joined = false;

    /**
     * Hello seenAs.
     * @member {string} seenAs
     * @memberof Hello
     * @instance
     */
    Hello.prototype.seenAs = "";

    /**
     * Hello padding.
     * @member {Uint8Array} padding
     * @memberof Hello
     * @instance
     */
    Hello.prototype.padding = $util.newBuffer([]);

    /**
     * Hello alone.
     * @member {boolean} alone
     * @memberof Hello
     * @instance
     */
    Hello.prototype.alone = false;

    /**
     * Encodes the specified Hello message. Does not implicitly {@link Hello.verify|verify} messages.
     * @function encode
     * @memberof Hello
     * @static
     * @param {Hello.$Properties} message Hello message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Hello.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.version != null && $Object.hasOwnProperty.call(message, "version") && message.version !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.version);
        if (message.oldestVersion != null && $Object.hasOwnProperty.call(message, "oldestVersion") && message.oldestVersion !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.oldestVersion);
        if (message.spovnet != null && $Object.hasOwnProperty.call(message, "spovnet") && message.spovnet.length)
            writer.uint32(/* id 3, wireType 2 =*/26).bytes(message.spovnet);
        if (message.overlay != null && $Object.hasOwnProperty.call(message, "overlay") && message.overlay !== "")
            writer.uint32(/* id 4, wireType 2 =*/34).string(message.overlay);
        if (message.expectedNode != null && $Object.hasOwnProperty.call(message, "expectedNode") && message.expectedNode.length)
            writer.uint32(/* id 5, wireType 2 =*/42).bytes(message.expectedNode);
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 6, wireType 2 =*/50).bytes(message.record);
        if (message.proof != null && $Object.hasOwnProperty.call(message, "proof") && message.proof.length)
            writer.uint32(/* id 7, wireType 2 =*/58).bytes(message.proof);
        if (message.joined != null && $Object.hasOwnProperty.call(message, "joined") && message.joined !== false)
            writer.uint32(/* id 8, wireType 0 =*/64).bool(message.joined);
        if (message.seenAs != null && $Object.hasOwnProperty.call(message, "seenAs") && message.seenAs !== "")
            writer.uint32(/* id 9, wireType 2 =*/74).string(message.seenAs);
        if (message.padding != null && $Object.hasOwnProperty.call(message, "padding") && message.padding.length)
            writer.uint32(/* id 10, wireType 2 =*/82).bytes(message.padding);
        if (message.alone != null && $Object.hasOwnProperty.call(message, "alone") && message.alone !== false)
            writer.uint32(/* id 11, wireType 0 =*/88).bool(message.alone);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Hello message from the specified reader or buffer.
     * @function decode
     * @memberof Hello
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Hello & Hello.$Shape} Hello
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Hello.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Hello();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.version = value;
                    else
                        delete message.version;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.oldestVersion = value;
                    else
                        delete message.oldestVersion;
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.spovnet = value;
                    else
                        delete message.spovnet;
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.overlay = value;
                    else
                        delete message.overlay;
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.expectedNode = value;
                    else
                        delete message.expectedNode;
                    continue;
                }
            case 6: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.record = value;
                    else
                        delete message.record;
                    continue;
                }
            case 7: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.proof = value;
                    else
                        delete message.proof;
                    continue;
                }
            case 8: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.joined = value;
                    else
                        delete message.joined;
                    continue;
                }
            case 9: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.seenAs = value;
                    else
                        delete message.seenAs;
                    continue;
                }
            case 10: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.padding = value;
                    else
                        delete message.padding;
                    continue;
                }
            case 11: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.alone = value;
                    else
                        delete message.alone;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Hello;
})();

export const Goodbye = $root.Goodbye = (() => {

    /**
     * Properties of a Goodbye.
     * @typedef {Object} Goodbye.$Properties
     * @property {string|null} [code] Goodbye code
     * @property {string|null} [reason] Goodbye reason
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Goodbye.
     * @exports IGoodbye
     * @interface IGoodbye
     * @augments Goodbye.$Properties
     * @deprecated Use Goodbye.$Properties instead.
     */

    /**
     * Shape of a Goodbye.
     * @typedef {Goodbye.$Properties} Goodbye.$Shape
     */

    /**
     * Constructs a new Goodbye.
     * @exports Goodbye
     * @classdesc Represents a Goodbye.
     * @constructor
     * @param {Goodbye.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Goodbye = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Goodbye code.
     * @member {string} code
     * @memberof Goodbye
     * @instance
     */
    Goodbye.prototype.code = "";

    /**
     * Goodbye reason.
     * @member {string} reason
     * @memberof Goodbye
     * @instance
     */
    Goodbye.prototype.reason = "";

    /**
     * Encodes the specified Goodbye message. Does not implicitly {@link Goodbye.verify|verify} messages.
     * @function encode
     * @memberof Goodbye
     * @static
     * @param {Goodbye.$Properties} message Goodbye message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Goodbye.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.code != null && $Object.hasOwnProperty.call(message, "code") && message.code !== "")
            writer.uint32(/* id 1, wireType 2 =*/10).string(message.code);
        if (message.reason != null && $Object.hasOwnProperty.call(message, "reason") && message.reason !== "")
            writer.uint32(/* id 2, wireType 2 =*/18).string(message.reason);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Goodbye message from the specified reader or buffer.
     * @function decode
     * @memberof Goodbye
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Goodbye & Goodbye.$Shape} Goodbye
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Goodbye.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Goodbye();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.code = value;
                    else
                        delete message.code;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.reason = value;
                    else
                        delete message.reason;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Goodbye;
})();

export const Attach = $root.Attach = (() => {

    /**
     * Properties of an Attach.
     * @typedef {Object} Attach.$Properties
     * @property {number|Long|null} [connection] Attach connection
     * @property {number|Long|null} [remoteConnection] Attach remoteConnection
     * @property {number|Long|null} [position] Attach position
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Attach.
     * @exports IAttach
     * @interface IAttach
     * @augments Attach.$Properties
     * @deprecated Use Attach.$Properties instead.
     */

    /**
     * Shape of an Attach.
     * @typedef {Attach.$Properties} Attach.$Shape
     */

    /**
     * Constructs a new Attach.
     * @exports Attach
     * @classdesc Represents an Attach.
     * @constructor
     * @param {Attach.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Attach = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Attach connection.
     * @member {number|Long} connection
     * @memberof Attach
     * @instance
     */
    Attach.prototype.connection = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Attach remoteConnection.
     * @member {number|Long} remoteConnection
     * @memberof Attach
     * @instance
     */
    Attach.prototype.remoteConnection = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Attach position.
     * @member {number|Long} position
     * @memberof Attach
     * @instance
     */
    Attach.prototype.position = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Encodes the specified Attach message. Does not implicitly {@link Attach.verify|verify} messages.
     * @function encode
     * @memberof Attach
     * @static
     * @param {Attach.$Properties} message Attach message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Attach.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.connection != null && $Object.hasOwnProperty.call(message, "connection") && (typeof message.connection === "object" ? message.connection.low || message.connection.high : message.connection !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.connection);
        if (message.remoteConnection != null && $Object.hasOwnProperty.call(message, "remoteConnection") && (typeof message.remoteConnection === "object" ? message.remoteConnection.low || message.remoteConnection.high : message.remoteConnection !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.remoteConnection);
        if (message.position != null && $Object.hasOwnProperty.call(message, "position") && (typeof message.position === "object" ? message.position.low || message.position.high : message.position !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.position);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Attach message from the specified reader or buffer.
     * @function decode
     * @memberof Attach
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Attach & Attach.$Shape} Attach
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Attach.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Attach();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.connection = value;
                    else
                        delete message.connection;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.remoteConnection = value;
                    else
                        delete message.remoteConnection;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.position = value;
                    else
                        delete message.position;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Attach;
})();

export const Resume = $root.Resume = (() => {

    /**
     * Properties of a Resume.
     * @typedef {Object} Resume.$Properties
     * @property {number|Long|null} [position] Resume position
     * @property {boolean|null} [fallback] Resume fallback
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Resume.
     * @exports IResume
     * @interface IResume
     * @augments Resume.$Properties
     * @deprecated Use Resume.$Properties instead.
     */

    /**
     * Shape of a Resume.
     * @typedef {Resume.$Properties} Resume.$Shape
     */

    /**
     * Constructs a new Resume.
     * @exports Resume
     * @classdesc Represents a Resume.
     * @constructor
     * @param {Resume.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Resume = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Resume position.
     * @member {number|Long} position
     * @memberof Resume
     * @instance
     */
    Resume.prototype.position = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Resume fallback.
     * @member {boolean} fallback
     * @memberof Resume
     * @instance
     */
    Resume.prototype.fallback = false;

    /**
     * Encodes the specified Resume message. Does not implicitly {@link Resume.verify|verify} messages.
     * @function encode
     * @memberof Resume
     * @static
     * @param {Resume.$Properties} message Resume message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Resume.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.position != null && $Object.hasOwnProperty.call(message, "position") && (typeof message.position === "object" ? message.position.low || message.position.high : message.position !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.position);
        if (message.fallback != null && $Object.hasOwnProperty.call(message, "fallback") && message.fallback !== false)
            writer.uint32(/* id 2, wireType 0 =*/16).bool(message.fallback);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Resume message from the specified reader or buffer.
     * @function decode
     * @memberof Resume
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Resume & Resume.$Shape} Resume
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Resume.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Resume();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.position = value;
                    else
                        delete message.position;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.fallback = value;
                    else
                        delete message.fallback;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Resume;
})();

export const Ack = $root.Ack = (() => {

    /**
     * Properties of an Ack.
     * @typedef {Object} Ack.$Properties
     * @property {number|Long|null} [pings] Ack pings
     * @property {number|Long|null} [pathBytes] Ack pathBytes
     * @property {number|Long|null} [position] Ack position
     * @property {boolean|null} [joining] Ack joining
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Ack.
     * @exports IAck
     * @interface IAck
     * @augments Ack.$Properties
     * @deprecated Use Ack.$Properties instead.
     */

    /**
     * Shape of an Ack.
     * @typedef {Ack.$Properties} Ack.$Shape
     */

    /**
     * Constructs a new Ack.
     * @exports Ack
     * @classdesc Represents an Ack.
     * @constructor
     * @param {Ack.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Ack = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Ack pings.
     * @member {number|Long} pings
     * @memberof Ack
     * @instance
     */
    Ack.prototype.pings = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Ack pathBytes.
     * @member {number|Long} pathBytes
     * @memberof Ack
     * @instance
     */
    Ack.prototype.pathBytes = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Ack position.
     * @member {number|Long} position
     * @memberof Ack
     * @instance
     */
    Ack.prototype.position = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Ack joining.
     * @member {boolean} joining
     * @memberof Ack
     * @instance
     */
    Ack.prototype.joining = false;

    /**
     * Encodes the specified Ack message. Does not implicitly {@link Ack.verify|verify} messages.
     * @function encode
     * @memberof Ack
     * @static
     * @param {Ack.$Properties} message Ack message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Ack.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.pings != null && $Object.hasOwnProperty.call(message, "pings") && (typeof message.pings === "object" ? message.pings.low || message.pings.high : message.pings !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.pings);
        if (message.pathBytes != null && $Object.hasOwnProperty.call(message, "pathBytes") && (typeof message.pathBytes === "object" ? message.pathBytes.low || message.pathBytes.high : message.pathBytes !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.pathBytes);
        if (message.position != null && $Object.hasOwnProperty.call(message, "position") && (typeof message.position === "object" ? message.position.low || message.position.high : message.position !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.position);
        if (message.joining != null && $Object.hasOwnProperty.call(message, "joining") && message.joining !== false)
            writer.uint32(/* id 4, wireType 0 =*/32).bool(message.joining);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Ack message from the specified reader or buffer.
     * @function decode
     * @memberof Ack
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Ack & Ack.$Shape} Ack
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Ack.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Ack();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.pings = value;
                    else
                        delete message.pings;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.pathBytes = value;
                    else
                        delete message.pathBytes;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.position = value;
                    else
                        delete message.position;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.joining = value;
                    else
                        delete message.joining;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Ack;
})();

export const Ping = $root.Ping = (() => {

    /**
     * Properties of a Ping.
     * @typedef {Object} Ping.$Properties
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Ping.
     * @exports IPing
     * @interface IPing
     * @augments Ping.$Properties
     * @deprecated Use Ping.$Properties instead.
     */

    /**
     * Shape of a Ping.
     * @typedef {Ping.$Properties} Ping.$Shape
     */

    /**
     * Constructs a new Ping.
     * @exports Ping
     * @classdesc Represents a Ping.
     * @constructor
     * @param {Ping.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Ping = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Encodes the specified Ping message. Does not implicitly {@link Ping.verify|verify} messages.
     * @function encode
     * @memberof Ping
     * @static
     * @param {Ping.$Properties} message Ping message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Ping.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Ping message from the specified reader or buffer.
     * @function decode
     * @memberof Ping
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Ping & Ping.$Shape} Ping
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Ping.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Ping();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            reader.skipType(tag & 7, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Ping;
})();

export const Invite = $root.Invite = (() => {

    /**
     * Properties of an Invite.
     * @typedef {Object} Invite.$Properties
     * @property {Array.<RecordEndpoint.$Properties>|null} [endpoints] Invite endpoints
     * @property {boolean|null} [ask] Invite ask
     * @property {boolean|null} [observed] Invite observed
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Invite.
     * @exports IInvite
     * @interface IInvite
     * @augments Invite.$Properties
     * @deprecated Use Invite.$Properties instead.
     */

    /**
     * Shape of an Invite.
     * @typedef {Invite.$Properties} Invite.$Shape
     */

    /**
     * Constructs a new Invite.
     * @exports Invite
     * @classdesc Represents an Invite.
     * @constructor
     * @param {Invite.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Invite = function (properties) {
        this.endpoints = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Invite endpoints.
     * @member {Array.<RecordEndpoint.$Properties>} endpoints
     * @memberof Invite
     * @instance
     */
    Invite.prototype.endpoints = $util.emptyArray;

    /**
     * Invite ask.
     * @member {boolean} ask
     * @memberof Invite
     * @instance
     */
    Invite.prototype.ask = false;

    /**
     * Invite observed.
     * @member {boolean} observed
     * @memberof Invite
     * @instance
     */
    Invite.prototype.observed = false;

    /**
     * Encodes the specified Invite message. Does not implicitly {@link Invite.verify|verify} messages.
     * @function encode
     * @memberof Invite
     * @static
     * @param {Invite.$Properties} message Invite message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Invite.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.endpoints != null && message.endpoints.length)
            for (let i = 0; i < message.endpoints.length; ++i)
                $root.RecordEndpoint.encode(message.endpoints[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.ask != null && $Object.hasOwnProperty.call(message, "ask") && message.ask !== false)
            writer.uint32(/* id 2, wireType 0 =*/16).bool(message.ask);
        if (message.observed != null && $Object.hasOwnProperty.call(message, "observed") && message.observed !== false)
            writer.uint32(/* id 3, wireType 0 =*/24).bool(message.observed);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Invite message from the specified reader or buffer.
     * @function decode
     * @memberof Invite
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Invite & Invite.$Shape} Invite
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Invite.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Invite();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    if (!(message.endpoints && message.endpoints.length))
                        message.endpoints = [];
                    message.endpoints.push($root.RecordEndpoint.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.ask = value;
                    else
                        delete message.ask;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.observed = value;
                    else
                        delete message.observed;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Invite;
})();

export const DialFailed = $root.DialFailed = (() => {

    /**
     * Properties of a DialFailed.
     * @typedef {Object} DialFailed.$Properties
     * @property {string|null} [reasons] DialFailed reasons
     * @property {boolean|null} [punch] DialFailed punch
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a DialFailed.
     * @exports IDialFailed
     * @interface IDialFailed
     * @augments DialFailed.$Properties
     * @deprecated Use DialFailed.$Properties instead.
     */

    /**
     * Shape of a DialFailed.
     * @typedef {DialFailed.$Properties} DialFailed.$Shape
     */

    /**
     * Constructs a new DialFailed.
     * @exports DialFailed
     * @classdesc Represents a DialFailed.
     * @constructor
     * @param {DialFailed.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const DialFailed = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * DialFailed reasons.
     * @member {string} reasons
     * @memberof DialFailed
     * @instance
     */
    DialFailed.prototype.reasons = "";

    /**
     * DialFailed punch.
     * @member {boolean} punch
     * @memberof DialFailed
     * @instance
     */
    DialFailed.prototype.punch = false;

    /**
     * Encodes the specified DialFailed message. Does not implicitly {@link DialFailed.verify|verify} messages.
     * @function encode
     * @memberof DialFailed
     * @static
     * @param {DialFailed.$Properties} message DialFailed message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    DialFailed.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.reasons != null && $Object.hasOwnProperty.call(message, "reasons") && message.reasons !== "")
            writer.uint32(/* id 1, wireType 2 =*/10).string(message.reasons);
        if (message.punch != null && $Object.hasOwnProperty.call(message, "punch") && message.punch !== false)
            writer.uint32(/* id 2, wireType 0 =*/16).bool(message.punch);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a DialFailed message from the specified reader or buffer.
     * @function decode
     * @memberof DialFailed
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {DialFailed & DialFailed.$Shape} DialFailed
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    DialFailed.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.DialFailed();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.reasons = value;
                    else
                        delete message.reasons;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.punch = value;
                    else
                        delete message.punch;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return DialFailed;
})();

export const LinkControl = $root.LinkControl = (() => {

    /**
     * Properties of a LinkControl.
     * @typedef {Object} LinkControl.$Properties
     * @property {number|null} [link] LinkControl link
     * @property {Open.$Properties|null} [open] LinkControl open
     * @property {Accept.$Properties|null} [accept] LinkControl accept
     * @property {Credit.$Properties|null} [credit] LinkControl credit
     * @property {Sync.$Properties|null} [sync] LinkControl sync
     * @property {Finish.$Properties|null} [finish] LinkControl finish
     * @property {Close.$Properties|null} [close] LinkControl close
     * @property {"open"|"accept"|"credit"|"sync"|"finish"|"close"} [kind] LinkControl kind
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a LinkControl.
     * @exports ILinkControl
     * @interface ILinkControl
     * @augments LinkControl.$Properties
     * @deprecated Use LinkControl.$Properties instead.
     */

    /**
     * Narrowed shape of a LinkControl.
     * @typedef {{
     *   link?: number|null;
     *   open?: Open.$Shape|null;
     *   accept?: Accept.$Shape|null;
     *   credit?: Credit.$Shape|null;
     *   sync?: Sync.$Shape|null;
     *   finish?: Finish.$Shape|null;
     *   close?: Close.$Shape|null;
     *   $unknowns?: Array.<Uint8Array>;
     * } & (
     *   ({ kind?: undefined; open?: null; accept?: null; credit?: null; sync?: null; finish?: null; close?: null }|{ kind?: "open"; open: Open.$Shape; accept?: null; credit?: null; sync?: null; finish?: null; close?: null }|{ kind?: "accept"; open?: null; accept: Accept.$Shape; credit?: null; sync?: null; finish?: null; close?: null }|{ kind?: "credit"; open?: null; accept?: null; credit: Credit.$Shape; sync?: null; finish?: null; close?: null }|{ kind?: "sync"; open?: null; accept?: null; credit?: null; sync: Sync.$Shape; finish?: null; close?: null }|{ kind?: "finish"; open?: null; accept?: null; credit?: null; sync?: null; finish: Finish.$Shape; close?: null }|{ kind?: "close"; open?: null; accept?: null; credit?: null; sync?: null; finish?: null; close: Close.$Shape })
     * )} LinkControl.$Shape
     */

    /**
     * Constructs a new LinkControl.
     * @exports LinkControl
     * @classdesc Represents a LinkControl.
     * @constructor
     * @param {LinkControl.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const LinkControl = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * LinkControl link.
     * @member {number} link
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.link = 0;

    /**
     * LinkControl open.
     * @member {Open.$Properties|null|undefined} open
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.open = null;

    /**
     * LinkControl accept.
     * @member {Accept.$Properties|null|undefined} accept
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.accept = null;

    /**
     * LinkControl credit.
     * @member {Credit.$Properties|null|undefined} credit
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.credit = null;

    /**
     * LinkControl sync.
     * @member {Sync.$Properties|null|undefined} sync
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.sync = null;

    /**
     * LinkControl finish.
     * @member {Finish.$Properties|null|undefined} finish
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.finish = null;

    /**
     * LinkControl close.
     * @member {Close.$Properties|null|undefined} close
     * @memberof LinkControl
     * @instance
     */
    LinkControl.prototype.close = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    /**
     * LinkControl kind.
     * @member {"open"|"accept"|"credit"|"sync"|"finish"|"close"|undefined} kind
     * @memberof LinkControl
     * @instance
     */
    $Object.defineProperty(LinkControl.prototype, "kind", {
        get: $util.oneOfGetter($oneOfFields = ["open", "accept", "credit", "sync", "finish", "close"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified LinkControl message. Does not implicitly {@link LinkControl.verify|verify} messages.
     * @function encode
     * @memberof LinkControl
     * @static
     * @param {LinkControl.$Properties} message LinkControl message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    LinkControl.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.link != null && $Object.hasOwnProperty.call(message, "link") && message.link !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.link);
        if (message.open != null && $Object.hasOwnProperty.call(message, "open"))
            $root.Open.encode(message.open, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.accept != null && $Object.hasOwnProperty.call(message, "accept"))
            $root.Accept.encode(message.accept, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.credit != null && $Object.hasOwnProperty.call(message, "credit"))
            $root.Credit.encode(message.credit, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.sync != null && $Object.hasOwnProperty.call(message, "sync"))
            $root.Sync.encode(message.sync, writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
        if (message.finish != null && $Object.hasOwnProperty.call(message, "finish"))
            $root.Finish.encode(message.finish, writer.uint32(/* id 6, wireType 2 =*/50).fork(), _depth + 1).ldelim();
        if (message.close != null && $Object.hasOwnProperty.call(message, "close"))
            $root.Close.encode(message.close, writer.uint32(/* id 7, wireType 2 =*/58).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a LinkControl message from the specified reader or buffer.
     * @function decode
     * @memberof LinkControl
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {LinkControl & LinkControl.$Shape} LinkControl
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    LinkControl.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.LinkControl();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.link = value;
                    else
                        delete message.link;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.open = $root.Open.decode(reader, reader.size(), $undefined, _depth + 1, message.open);
                    message.kind = "open";
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    message.accept = $root.Accept.decode(reader, reader.size(), $undefined, _depth + 1, message.accept);
                    message.kind = "accept";
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.credit = $root.Credit.decode(reader, reader.size(), $undefined, _depth + 1, message.credit);
                    message.kind = "credit";
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    message.sync = $root.Sync.decode(reader, reader.size(), $undefined, _depth + 1, message.sync);
                    message.kind = "sync";
                    continue;
                }
            case 6: {
                    if (wireType !== 2)
                        break;
                    message.finish = $root.Finish.decode(reader, reader.size(), $undefined, _depth + 1, message.finish);
                    message.kind = "finish";
                    continue;
                }
            case 7: {
                    if (wireType !== 2)
                        break;
                    message.close = $root.Close.decode(reader, reader.size(), $undefined, _depth + 1, message.close);
                    message.kind = "close";
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return LinkControl;
})();

export const Open = $root.Open = (() => {

    /**
     * Properties of an Open.
     * @typedef {Object} Open.$Properties
     * @property {number|null} [service] Open service
     * @property {number|Long|null} [limit] Open limit
     * @property {number|null} [maxMessageBytes] Open maxMessageBytes
     * @property {number|null} [tag] Open tag
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Open.
     * @exports IOpen
     * @interface IOpen
     * @augments Open.$Properties
     * @deprecated Use Open.$Properties instead.
     */

    /**
     * Shape of an Open.
     * @typedef {Open.$Properties} Open.$Shape
     */

    /**
     * Constructs a new Open.
     * @exports Open
     * @classdesc Represents an Open.
     * @constructor
     * @param {Open.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Open = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Open service.
     * @member {number} service
     * @memberof Open
     * @instance
     */
    Open.prototype.service = 0;

    /**
     * Open limit.
     * @member {number|Long} limit
     * @memberof Open
     * @instance
     */
    Open.prototype.limit = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Open maxMessageBytes.
     * @member {number} maxMessageBytes
     * @memberof Open
     * @instance
     */
    Open.prototype.maxMessageBytes = 0;

    /**
     * Open tag.
     * @member {number} tag
     * @memberof Open
     * @instance
     */
    Open.prototype.tag = 0;

    /**
     * Encodes the specified Open message. Does not implicitly {@link Open.verify|verify} messages.
     * @function encode
     * @memberof Open
     * @static
     * @param {Open.$Properties} message Open message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Open.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.service != null && $Object.hasOwnProperty.call(message, "service") && message.service !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.service);
        if (message.limit != null && $Object.hasOwnProperty.call(message, "limit") && (typeof message.limit === "object" ? message.limit.low || message.limit.high : message.limit !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.limit);
        if (message.maxMessageBytes != null && $Object.hasOwnProperty.call(message, "maxMessageBytes") && message.maxMessageBytes !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).uint32(message.maxMessageBytes);
        if (message.tag != null && $Object.hasOwnProperty.call(message, "tag") && message.tag !== 0)
            writer.uint32(/* id 4, wireType 0 =*/32).uint32(message.tag);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Open message from the specified reader or buffer.
     * @function decode
     * @memberof Open
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Open & Open.$Shape} Open
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Open.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Open();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.service = value;
                    else
                        delete message.service;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.limit = value;
                    else
                        delete message.limit;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.maxMessageBytes = value;
                    else
                        delete message.maxMessageBytes;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.tag = value;
                    else
                        delete message.tag;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Open;
})();

export const Accept = $root.Accept = (() => {

    /**
     * Properties of an Accept.
     * @typedef {Object} Accept.$Properties
     * @property {number|Long|null} [limit] Accept limit
     * @property {number|null} [maxMessageBytes] Accept maxMessageBytes
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Accept.
     * @exports IAccept
     * @interface IAccept
     * @augments Accept.$Properties
     * @deprecated Use Accept.$Properties instead.
     */

    /**
     * Shape of an Accept.
     * @typedef {Accept.$Properties} Accept.$Shape
     */

    /**
     * Constructs a new Accept.
     * @exports Accept
     * @classdesc Represents an Accept.
     * @constructor
     * @param {Accept.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Accept = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Accept limit.
     * @member {number|Long} limit
     * @memberof Accept
     * @instance
     */
    Accept.prototype.limit = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Accept maxMessageBytes.
     * @member {number} maxMessageBytes
     * @memberof Accept
     * @instance
     */
    Accept.prototype.maxMessageBytes = 0;

    /**
     * Encodes the specified Accept message. Does not implicitly {@link Accept.verify|verify} messages.
     * @function encode
     * @memberof Accept
     * @static
     * @param {Accept.$Properties} message Accept message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Accept.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.limit != null && $Object.hasOwnProperty.call(message, "limit") && (typeof message.limit === "object" ? message.limit.low || message.limit.high : message.limit !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.limit);
        if (message.maxMessageBytes != null && $Object.hasOwnProperty.call(message, "maxMessageBytes") && message.maxMessageBytes !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.maxMessageBytes);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Accept message from the specified reader or buffer.
     * @function decode
     * @memberof Accept
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Accept & Accept.$Shape} Accept
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Accept.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Accept();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.limit = value;
                    else
                        delete message.limit;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.maxMessageBytes = value;
                    else
                        delete message.maxMessageBytes;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Accept;
})();

export const Credit = $root.Credit = (() => {

    /**
     * Properties of a Credit.
     * @typedef {Object} Credit.$Properties
     * @property {number|Long|null} [delivered] Credit delivered
     * @property {number|Long|null} [consumed] Credit consumed
     * @property {number|Long|null} [limit] Credit limit
     * @property {boolean|null} [last] Credit last
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Credit.
     * @exports ICredit
     * @interface ICredit
     * @augments Credit.$Properties
     * @deprecated Use Credit.$Properties instead.
     */

    /**
     * Shape of a Credit.
     * @typedef {Credit.$Properties} Credit.$Shape
     */

    /**
     * Constructs a new Credit.
     * @exports Credit
     * @classdesc Represents a Credit.
     * @constructor
     * @param {Credit.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Credit = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Credit delivered.
     * @member {number|Long} delivered
     * @memberof Credit
     * @instance
     */
    Credit.prototype.delivered = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Credit consumed.
     * @member {number|Long} consumed
     * @memberof Credit
     * @instance
     */
    Credit.prototype.consumed = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Credit limit.
     * @member {number|Long} limit
     * @memberof Credit
     * @instance
     */
    Credit.prototype.limit = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Credit last.
     * @member {boolean} last
     * @memberof Credit
     * @instance
     */
    Credit.prototype.last = false;

    /**
     * Encodes the specified Credit message. Does not implicitly {@link Credit.verify|verify} messages.
     * @function encode
     * @memberof Credit
     * @static
     * @param {Credit.$Properties} message Credit message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Credit.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.delivered != null && $Object.hasOwnProperty.call(message, "delivered") && (typeof message.delivered === "object" ? message.delivered.low || message.delivered.high : message.delivered !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.delivered);
        if (message.consumed != null && $Object.hasOwnProperty.call(message, "consumed") && (typeof message.consumed === "object" ? message.consumed.low || message.consumed.high : message.consumed !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.consumed);
        if (message.limit != null && $Object.hasOwnProperty.call(message, "limit") && (typeof message.limit === "object" ? message.limit.low || message.limit.high : message.limit !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.limit);
        if (message.last != null && $Object.hasOwnProperty.call(message, "last") && message.last !== false)
            writer.uint32(/* id 4, wireType 0 =*/32).bool(message.last);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Credit message from the specified reader or buffer.
     * @function decode
     * @memberof Credit
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Credit & Credit.$Shape} Credit
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Credit.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Credit();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.delivered = value;
                    else
                        delete message.delivered;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.consumed = value;
                    else
                        delete message.consumed;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.limit = value;
                    else
                        delete message.limit;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.last = value;
                    else
                        delete message.last;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Credit;
})();

export const Sync = $root.Sync = (() => {

    /**
     * Properties of a Sync.
     * @typedef {Object} Sync.$Properties
     * @property {number|Long|null} [messages] Sync messages
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Sync.
     * @exports ISync
     * @interface ISync
     * @augments Sync.$Properties
     * @deprecated Use Sync.$Properties instead.
     */

    /**
     * Shape of a Sync.
     * @typedef {Sync.$Properties} Sync.$Shape
     */

    /**
     * Constructs a new Sync.
     * @exports Sync
     * @classdesc Represents a Sync.
     * @constructor
     * @param {Sync.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Sync = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Sync messages.
     * @member {number|Long} messages
     * @memberof Sync
     * @instance
     */
    Sync.prototype.messages = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Encodes the specified Sync message. Does not implicitly {@link Sync.verify|verify} messages.
     * @function encode
     * @memberof Sync
     * @static
     * @param {Sync.$Properties} message Sync message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Sync.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.messages != null && $Object.hasOwnProperty.call(message, "messages") && (typeof message.messages === "object" ? message.messages.low || message.messages.high : message.messages !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.messages);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Sync message from the specified reader or buffer.
     * @function decode
     * @memberof Sync
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Sync & Sync.$Shape} Sync
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Sync.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Sync();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.messages = value;
                    else
                        delete message.messages;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Sync;
})();

export const Finish = $root.Finish = (() => {

    /**
     * Properties of a Finish.
     * @typedef {Object} Finish.$Properties
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Finish.
     * @exports IFinish
     * @interface IFinish
     * @augments Finish.$Properties
     * @deprecated Use Finish.$Properties instead.
     */

    /**
     * Shape of a Finish.
     * @typedef {Finish.$Properties} Finish.$Shape
     */

    /**
     * Constructs a new Finish.
     * @exports Finish
     * @classdesc Represents a Finish.
     * @constructor
     * @param {Finish.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Finish = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Encodes the specified Finish message. Does not implicitly {@link Finish.verify|verify} messages.
     * @function encode
     * @memberof Finish
     * @static
     * @param {Finish.$Properties} message Finish message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Finish.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Finish message from the specified reader or buffer.
     * @function decode
     * @memberof Finish
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Finish & Finish.$Shape} Finish
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Finish.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Finish();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            reader.skipType(tag & 7, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Finish;
})();

export const Close = $root.Close = (() => {

    /**
     * Properties of a Close.
     * @typedef {Object} Close.$Properties
     * @property {number|Long|null} [delivered] Close delivered
     * @property {string|null} [code] Close code
     * @property {string|null} [reason] Close reason
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Close.
     * @exports IClose
     * @interface IClose
     * @augments Close.$Properties
     * @deprecated Use Close.$Properties instead.
     */

    /**
     * Shape of a Close.
     * @typedef {Close.$Properties} Close.$Shape
     */

    /**
     * Constructs a new Close.
     * @exports Close
     * @classdesc Represents a Close.
     * @constructor
     * @param {Close.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Close = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Close delivered.
     * @member {number|Long} delivered
     * @memberof Close
     * @instance
     */
    Close.prototype.delivered = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Close code.
     * @member {string} code
     * @memberof Close
     * @instance
     */
    Close.prototype.code = "";

    /**
     * Close reason.
     * @member {string} reason
     * @memberof Close
     * @instance
     */
    Close.prototype.reason = "";

    /**
     * Encodes the specified Close message. Does not implicitly {@link Close.verify|verify} messages.
     * @function encode
     * @memberof Close
     * @static
     * @param {Close.$Properties} message Close message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Close.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.delivered != null && $Object.hasOwnProperty.call(message, "delivered") && (typeof message.delivered === "object" ? message.delivered.low || message.delivered.high : message.delivered !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.delivered);
        if (message.code != null && $Object.hasOwnProperty.call(message, "code") && message.code !== "")
            writer.uint32(/* id 2, wireType 2 =*/18).string(message.code);
        if (message.reason != null && $Object.hasOwnProperty.call(message, "reason") && message.reason !== "")
            writer.uint32(/* id 3, wireType 2 =*/26).string(message.reason);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Close message from the specified reader or buffer.
     * @function decode
     * @memberof Close
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Close & Close.$Shape} Close
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Close.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.Close();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.delivered = value;
                    else
                        delete message.delivered;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.code = value;
                    else
                        delete message.code;
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.reason = value;
                    else
                        delete message.reason;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return Close;
})();

export const SignedRecord = $root.SignedRecord = (() => {

    /**
     * Properties of a SignedRecord.
     * @typedef {Object} SignedRecord.$Properties
     * @property {Uint8Array|null} [record] SignedRecord record
     * @property {Uint8Array|null} [signature] SignedRecord signature
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a SignedRecord.
     * @exports ISignedRecord
     * @interface ISignedRecord
     * @augments SignedRecord.$Properties
     * @deprecated Use SignedRecord.$Properties instead.
     */

    /**
     * Shape of a SignedRecord.
     * @typedef {SignedRecord.$Properties} SignedRecord.$Shape
     */

    /**
     * Constructs a new SignedRecord.
     * @exports SignedRecord
     * @classdesc Represents a SignedRecord.
     * @constructor
     * @param {SignedRecord.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const SignedRecord = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * SignedRecord record.
     * @member {Uint8Array} record
     * @memberof SignedRecord
     * @instance
     */
    SignedRecord.prototype.record = $util.newBuffer([]);

    /**
     * SignedRecord signature.
     * @member {Uint8Array} signature
     * @memberof SignedRecord
     * @instance
     */
    SignedRecord.prototype.signature = $util.newBuffer([]);

    /**
     * Encodes the specified SignedRecord message. Does not implicitly {@link SignedRecord.verify|verify} messages.
     * @function encode
     * @memberof SignedRecord
     * @static
     * @param {SignedRecord.$Properties} message SignedRecord message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    SignedRecord.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.record);
        if (message.signature != null && $Object.hasOwnProperty.call(message, "signature") && message.signature.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.signature);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a SignedRecord message from the specified reader or buffer.
     * @function decode
     * @memberof SignedRecord
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {SignedRecord & SignedRecord.$Shape} SignedRecord
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    SignedRecord.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.SignedRecord();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.record = value;
                    else
                        delete message.record;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.signature = value;
                    else
                        delete message.signature;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return SignedRecord;
})();

export const NodeRecord = $root.NodeRecord = (() => {

    /**
     * Properties of a NodeRecord.
     * @typedef {Object} NodeRecord.$Properties
     * @property {string|null} [name] NodeRecord name
     * @property {Uint8Array|null} [publicKey] NodeRecord publicKey
     * @property {Uint8Array|null} [nonce] NodeRecord nonce
     * @property {number|null} [sequence] NodeRecord sequence
     * @property {Array.<RecordEndpoint.$Properties>|null} [endpoints] NodeRecord endpoints
     * @property {Array.<Uint8Array>|null} [relays] NodeRecord relays
     * @property {boolean|null} [isRelay] NodeRecord isRelay
     * @property {boolean|null} [isHidden] NodeRecord isHidden
     * @property {Uint8Array|null} [certificate] NodeRecord certificate
     * @property {Uint8Array|null} [endorsement] NodeRecord endorsement
     * @property {number|null} [version] NodeRecord version
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a NodeRecord.
     * @exports INodeRecord
     * @interface INodeRecord
     * @augments NodeRecord.$Properties
     * @deprecated Use NodeRecord.$Properties instead.
     */

    /**
     * Shape of a NodeRecord.
     * @typedef {NodeRecord.$Properties} NodeRecord.$Shape
     */

    /**
     * Constructs a new NodeRecord.
     * @exports NodeRecord
     * @classdesc Represents a NodeRecord.
     * @constructor
     * @param {NodeRecord.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const NodeRecord = function (properties) {
        this.endpoints = [];
        this.relays = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * NodeRecord name.
     * @member {string} name
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.name = "";

    /**
     * NodeRecord publicKey.
     * @member {Uint8Array} publicKey
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.publicKey = $util.newBuffer([]);

    /**
     * NodeRecord nonce.
     * @member {Uint8Array} nonce
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.nonce = $util.newBuffer([]);

    /**
     * NodeRecord sequence.
     * @member {number} sequence
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.sequence = 0;

    /**
     * NodeRecord endpoints.
     * @member {Array.<RecordEndpoint.$Properties>} endpoints
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.endpoints = $util.emptyArray;

    /**
     * NodeRecord relays.
     * @member {Array.<Uint8Array>} relays
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.relays = $util.emptyArray;

    /**
     * NodeRecord isRelay.
     * @member {boolean} isRelay
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.isRelay = false;

    /**
     * NodeRecord isHidden.
     * @member {boolean} isHidden
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.isHidden = false;

    /**
     * NodeRecord certificate.
     * @member {Uint8Array} certificate
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.certificate = $util.newBuffer([]);

    /**
     * NodeRecord endorsement.
     * @member {Uint8Array} endorsement
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.endorsement = $util.newBuffer([]);

    /**
     * NodeRecord version.
     * @member {number} version
     * @memberof NodeRecord
     * @instance
     */
    NodeRecord.prototype.version = 0;

    /**
     * Encodes the specified NodeRecord message. Does not implicitly {@link NodeRecord.verify|verify} messages.
     * @function encode
     * @memberof NodeRecord
     * @static
     * @param {NodeRecord.$Properties} message NodeRecord message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    NodeRecord.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.name != null && $Object.hasOwnProperty.call(message, "name") && message.name !== "")
            writer.uint32(/* id 1, wireType 2 =*/10).string(message.name);
        if (message.publicKey != null && $Object.hasOwnProperty.call(message, "publicKey") && message.publicKey.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.publicKey);
        if (message.nonce != null && $Object.hasOwnProperty.call(message, "nonce") && message.nonce.length)
            writer.uint32(/* id 3, wireType 2 =*/26).bytes(message.nonce);
        if (message.sequence != null && $Object.hasOwnProperty.call(message, "sequence") && message.sequence !== 0)
            writer.uint32(/* id 4, wireType 0 =*/32).uint32(message.sequence);
        if (message.endpoints != null && message.endpoints.length)
            for (let i = 0; i < message.endpoints.length; ++i)
                $root.RecordEndpoint.encode(message.endpoints[i], writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
        if (message.relays != null && message.relays.length)
            for (let i = 0; i < message.relays.length; ++i)
                writer.uint32(/* id 6, wireType 2 =*/50).bytes(message.relays[i]);
        if (message.isRelay != null && $Object.hasOwnProperty.call(message, "isRelay") && message.isRelay !== false)
            writer.uint32(/* id 7, wireType 0 =*/56).bool(message.isRelay);
        if (message.isHidden != null && $Object.hasOwnProperty.call(message, "isHidden") && message.isHidden !== false)
            writer.uint32(/* id 8, wireType 0 =*/64).bool(message.isHidden);
        if (message.certificate != null && $Object.hasOwnProperty.call(message, "certificate") && message.certificate.length)
            writer.uint32(/* id 9, wireType 2 =*/74).bytes(message.certificate);
        if (message.endorsement != null && $Object.hasOwnProperty.call(message, "endorsement") && message.endorsement.length)
            writer.uint32(/* id 10, wireType 2 =*/82).bytes(message.endorsement);
        if (message.version != null && $Object.hasOwnProperty.call(message, "version") && message.version !== 0)
            writer.uint32(/* id 11, wireType 0 =*/88).uint32(message.version);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a NodeRecord message from the specified reader or buffer.
     * @function decode
     * @memberof NodeRecord
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {NodeRecord & NodeRecord.$Shape} NodeRecord
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    NodeRecord.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.NodeRecord();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.name = value;
                    else
                        delete message.name;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.publicKey = value;
                    else
                        delete message.publicKey;
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.nonce = value;
                    else
                        delete message.nonce;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.sequence = value;
                    else
                        delete message.sequence;
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    if (!(message.endpoints && message.endpoints.length))
                        message.endpoints = [];
                    message.endpoints.push($root.RecordEndpoint.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 6: {
                    if (wireType !== 2)
                        break;
                    if (!(message.relays && message.relays.length))
                        message.relays = [];
                    message.relays.push(reader.bytes());
                    continue;
                }
            case 7: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.isRelay = value;
                    else
                        delete message.isRelay;
                    continue;
                }
            case 8: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.isHidden = value;
                    else
                        delete message.isHidden;
                    continue;
                }
            case 9: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.certificate = value;
                    else
                        delete message.certificate;
                    continue;
                }
            case 10: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.endorsement = value;
                    else
                        delete message.endorsement;
                    continue;
                }
            case 11: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.version = value;
                    else
                        delete message.version;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return NodeRecord;
})();

export const RecordEndpoint = $root.RecordEndpoint = (() => {

    /**
     * Properties of a RecordEndpoint.
     * @typedef {Object} RecordEndpoint.$Properties
     * @property {string|null} [category] RecordEndpoint category
     * @property {string|null} [addr] RecordEndpoint addr
     * @property {number|null} [port] RecordEndpoint port
     * @property {string|null} [path] RecordEndpoint path
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a RecordEndpoint.
     * @exports IRecordEndpoint
     * @interface IRecordEndpoint
     * @augments RecordEndpoint.$Properties
     * @deprecated Use RecordEndpoint.$Properties instead.
     */

    /**
     * Shape of a RecordEndpoint.
     * @typedef {RecordEndpoint.$Properties} RecordEndpoint.$Shape
     */

    /**
     * Constructs a new RecordEndpoint.
     * @exports RecordEndpoint
     * @classdesc Represents a RecordEndpoint.
     * @constructor
     * @param {RecordEndpoint.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const RecordEndpoint = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * RecordEndpoint category.
     * @member {string} category
     * @memberof RecordEndpoint
     * @instance
     */
    RecordEndpoint.prototype.category = "";

    /**
     * RecordEndpoint addr.
     * @member {string} addr
     * @memberof RecordEndpoint
     * @instance
     */
    RecordEndpoint.prototype.addr = "";

    /**
     * RecordEndpoint port.
     * @member {number} port
     * @memberof RecordEndpoint
     * @instance
     */
    RecordEndpoint.prototype.port = 0;

    /**
     * RecordEndpoint path.
     * @member {string} path
     * @memberof RecordEndpoint
     * @instance
     */
    RecordEndpoint.prototype.path = "";

    /**
     * Encodes the specified RecordEndpoint message. Does not implicitly {@link RecordEndpoint.verify|verify} messages.
     * @function encode
     * @memberof RecordEndpoint
     * @static
     * @param {RecordEndpoint.$Properties} message RecordEndpoint message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    RecordEndpoint.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.category != null && $Object.hasOwnProperty.call(message, "category") && message.category !== "")
            writer.uint32(/* id 1, wireType 2 =*/10).string(message.category);
        if (message.addr != null && $Object.hasOwnProperty.call(message, "addr") && message.addr !== "")
            writer.uint32(/* id 2, wireType 2 =*/18).string(message.addr);
        if (message.port != null && $Object.hasOwnProperty.call(message, "port") && message.port !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).uint32(message.port);
        if (message.path != null && $Object.hasOwnProperty.call(message, "path") && message.path !== "")
            writer.uint32(/* id 4, wireType 2 =*/34).string(message.path);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a RecordEndpoint message from the specified reader or buffer.
     * @function decode
     * @memberof RecordEndpoint
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {RecordEndpoint & RecordEndpoint.$Shape} RecordEndpoint
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    RecordEndpoint.decode = function (reader, length, _end, _depth, _target) {
        if (!(reader instanceof $Reader))
            reader = $Reader.create(reader);
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $Reader.recursionLimit)
            throw $Error("max depth exceeded");
        let end, message, value;
        if (length === $undefined)
            end = reader.len;
        else {
            end = reader.pos + length;
            if (end > reader.len)
                throw $RangeError("index out of range");
            length = reader.len;
            reader.len = end;
        }
        message = _target || new $root.RecordEndpoint();
        while (reader.pos < end) {
            let start = reader.pos;
            let tag = reader.tag();
            if (tag === _end) {
                _end = $undefined;
                break;
            }
            let wireType = tag & 7;
            switch (tag >>>= 3) {
            case 1: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.category = value;
                    else
                        delete message.category;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.addr = value;
                    else
                        delete message.addr;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.port = value;
                    else
                        delete message.port;
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.path = value;
                    else
                        delete message.path;
                    continue;
                }
            }
            reader.skipType(wireType, _depth, tag);
            if (!reader.discardUnknown) {
                $util.makeProp(message, "$unknowns", false);
                (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
            }
        }
        if (length !== $undefined) {
            if (reader.pos !== end)
                throw $RangeError("index out of range");
            reader.len = length;
        }
        if (_end !== $undefined)
            throw $Error("missing end group");
        return message;
    };

    return RecordEndpoint;
})();

export {
  $root as default
};
