/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_home"] || ($protobuf.roots["ariba_home"] = {});

export const HomeMessage = $root.HomeMessage = (() => {

    /**
     * Properties of a HomeMessage.
     * @typedef {Object} HomeMessage.$Properties
     * @property {number|null} [id] HomeMessage id
     * @property {Reply.$Properties|null} [reply] HomeMessage reply
     * @property {Register.$Properties|null} [register] HomeMessage register
     * @property {Closest.$Properties|null} [closest] HomeMessage closest
     * @property {Subject.$Properties|null} [locate] HomeMessage locate
     * @property {Others.$Properties|null} [others] HomeMessage others
     * @property {Subject.$Properties|null} [publish] HomeMessage publish
     * @property {Subject.$Properties|null} [withdraw] HomeMessage withdraw
     * @property {Subject.$Properties|null} [probe] HomeMessage probe
     * @property {Subject.$Properties|null} [evict] HomeMessage evict
     * @property {Recheck.$Properties|null} [recheck] HomeMessage recheck
     * @property {"reply"|"register"|"closest"|"locate"|"others"|"publish"|"withdraw"|"probe"|"evict"|"recheck"} [kind] HomeMessage kind
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a HomeMessage.
     * @exports IHomeMessage
     * @interface IHomeMessage
     * @augments HomeMessage.$Properties
     * @deprecated Use HomeMessage.$Properties instead.
     */

    /**
     * Narrowed shape of a HomeMessage.
     * @typedef {{
     *   id?: number|null;
     *   reply?: Reply.$Shape|null;
     *   register?: Register.$Shape|null;
     *   closest?: Closest.$Shape|null;
     *   locate?: Subject.$Shape|null;
     *   others?: Others.$Shape|null;
     *   publish?: Subject.$Shape|null;
     *   withdraw?: Subject.$Shape|null;
     *   probe?: Subject.$Shape|null;
     *   evict?: Subject.$Shape|null;
     *   recheck?: Recheck.$Shape|null;
     *   $unknowns?: Array.<Uint8Array>;
     * } & (
     *   ({ kind?: undefined; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "reply"; reply: Reply.$Shape; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "register"; reply?: null; register: Register.$Shape; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "closest"; reply?: null; register?: null; closest: Closest.$Shape; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "locate"; reply?: null; register?: null; closest?: null; locate: Subject.$Shape; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "others"; reply?: null; register?: null; closest?: null; locate?: null; others: Others.$Shape; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "publish"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish: Subject.$Shape; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "withdraw"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw: Subject.$Shape; probe?: null; evict?: null; recheck?: null }|{ kind?: "probe"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe: Subject.$Shape; evict?: null; recheck?: null }|{ kind?: "evict"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict: Subject.$Shape; recheck?: null }|{ kind?: "recheck"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck: Recheck.$Shape })
     * )} HomeMessage.$Shape
     */

    /**
     * Constructs a new HomeMessage.
     * @exports HomeMessage
     * @classdesc Represents a HomeMessage.
     * @constructor
     * @param {HomeMessage.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const HomeMessage = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * HomeMessage id.
     * @member {number} id
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.id = 0;

    /**
     * HomeMessage reply.
     * @member {Reply.$Properties|null|undefined} reply
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.reply = null;

    /**
     * HomeMessage register.
     * @member {Register.$Properties|null|undefined} register
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.register = null;

    /**
     * HomeMessage closest.
     * @member {Closest.$Properties|null|undefined} closest
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.closest = null;

    /**
     * HomeMessage locate.
     * @member {Subject.$Properties|null|undefined} locate
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.locate = null;

    /**
     * HomeMessage others.
     * @member {Others.$Properties|null|undefined} others
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.others = null;

    /**
     * HomeMessage publish.
     * @member {Subject.$Properties|null|undefined} publish
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.publish = null;

    /**
     * HomeMessage withdraw.
     * @member {Subject.$Properties|null|undefined} withdraw
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.withdraw = null;

    /**
     * HomeMessage probe.
     * @member {Subject.$Properties|null|undefined} probe
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.probe = null;

    /**
     * HomeMessage evict.
     * @member {Subject.$Properties|null|undefined} evict
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.evict = null;

    /**
     * HomeMessage recheck.
     * @member {Recheck.$Properties|null|undefined} recheck
     * @memberof HomeMessage
     * @instance
     */
    HomeMessage.prototype.recheck = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    /**
     * HomeMessage kind.
     * @member {"reply"|"register"|"closest"|"locate"|"others"|"publish"|"withdraw"|"probe"|"evict"|"recheck"|undefined} kind
     * @memberof HomeMessage
     * @instance
     */
    $Object.defineProperty(HomeMessage.prototype, "kind", {
        get: $util.oneOfGetter($oneOfFields = ["reply", "register", "closest", "locate", "others", "publish", "withdraw", "probe", "evict", "recheck"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified HomeMessage message. Does not implicitly {@link HomeMessage.verify|verify} messages.
     * @function encode
     * @memberof HomeMessage
     * @static
     * @param {HomeMessage.$Properties} message HomeMessage message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    HomeMessage.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.id);
        if (message.reply != null && $Object.hasOwnProperty.call(message, "reply"))
            $root.Reply.encode(message.reply, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.register != null && $Object.hasOwnProperty.call(message, "register"))
            $root.Register.encode(message.register, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.closest != null && $Object.hasOwnProperty.call(message, "closest"))
            $root.Closest.encode(message.closest, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.locate != null && $Object.hasOwnProperty.call(message, "locate"))
            $root.Subject.encode(message.locate, writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
        if (message.others != null && $Object.hasOwnProperty.call(message, "others"))
            $root.Others.encode(message.others, writer.uint32(/* id 6, wireType 2 =*/50).fork(), _depth + 1).ldelim();
        if (message.publish != null && $Object.hasOwnProperty.call(message, "publish"))
            $root.Subject.encode(message.publish, writer.uint32(/* id 7, wireType 2 =*/58).fork(), _depth + 1).ldelim();
        if (message.withdraw != null && $Object.hasOwnProperty.call(message, "withdraw"))
            $root.Subject.encode(message.withdraw, writer.uint32(/* id 8, wireType 2 =*/66).fork(), _depth + 1).ldelim();
        if (message.probe != null && $Object.hasOwnProperty.call(message, "probe"))
            $root.Subject.encode(message.probe, writer.uint32(/* id 9, wireType 2 =*/74).fork(), _depth + 1).ldelim();
        if (message.evict != null && $Object.hasOwnProperty.call(message, "evict"))
            $root.Subject.encode(message.evict, writer.uint32(/* id 10, wireType 2 =*/82).fork(), _depth + 1).ldelim();
        if (message.recheck != null && $Object.hasOwnProperty.call(message, "recheck"))
            $root.Recheck.encode(message.recheck, writer.uint32(/* id 11, wireType 2 =*/90).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a HomeMessage message from the specified reader or buffer.
     * @function decode
     * @memberof HomeMessage
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {HomeMessage & HomeMessage.$Shape} HomeMessage
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    HomeMessage.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.HomeMessage();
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
                        message.id = value;
                    else
                        delete message.id;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.reply = $root.Reply.decode(reader, reader.size(), $undefined, _depth + 1, message.reply);
                    message.kind = "reply";
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    message.register = $root.Register.decode(reader, reader.size(), $undefined, _depth + 1, message.register);
                    message.kind = "register";
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.closest = $root.Closest.decode(reader, reader.size(), $undefined, _depth + 1, message.closest);
                    message.kind = "closest";
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    message.locate = $root.Subject.decode(reader, reader.size(), $undefined, _depth + 1, message.locate);
                    message.kind = "locate";
                    continue;
                }
            case 6: {
                    if (wireType !== 2)
                        break;
                    message.others = $root.Others.decode(reader, reader.size(), $undefined, _depth + 1, message.others);
                    message.kind = "others";
                    continue;
                }
            case 7: {
                    if (wireType !== 2)
                        break;
                    message.publish = $root.Subject.decode(reader, reader.size(), $undefined, _depth + 1, message.publish);
                    message.kind = "publish";
                    continue;
                }
            case 8: {
                    if (wireType !== 2)
                        break;
                    message.withdraw = $root.Subject.decode(reader, reader.size(), $undefined, _depth + 1, message.withdraw);
                    message.kind = "withdraw";
                    continue;
                }
            case 9: {
                    if (wireType !== 2)
                        break;
                    message.probe = $root.Subject.decode(reader, reader.size(), $undefined, _depth + 1, message.probe);
                    message.kind = "probe";
                    continue;
                }
            case 10: {
                    if (wireType !== 2)
                        break;
                    message.evict = $root.Subject.decode(reader, reader.size(), $undefined, _depth + 1, message.evict);
                    message.kind = "evict";
                    continue;
                }
            case 11: {
                    if (wireType !== 2)
                        break;
                    message.recheck = $root.Recheck.decode(reader, reader.size(), $undefined, _depth + 1, message.recheck);
                    message.kind = "recheck";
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

    return HomeMessage;
})();

export const Reply = $root.Reply = (() => {

    /**
     * Properties of a Reply.
     * @typedef {Object} Reply.$Properties
     * @property {Array.<Uint8Array>|null} [records] Reply records
     * @property {string|null} [code] Reply code
     * @property {string|null} [reason] Reply reason
     * @property {boolean|null} [alive] Reply alive
     * @property {boolean|null} [joined] Reply joined
     * @property {boolean|null} [redirected] Reply redirected
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Reply.
     * @exports IReply
     * @interface IReply
     * @augments Reply.$Properties
     * @deprecated Use Reply.$Properties instead.
     */

    /**
     * Shape of a Reply.
     * @typedef {Reply.$Properties} Reply.$Shape
     */

    /**
     * Constructs a new Reply.
     * @exports Reply
     * @classdesc Represents a Reply.
     * @constructor
     * @param {Reply.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Reply = function (properties) {
        this.records = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Reply records.
     * @member {Array.<Uint8Array>} records
     * @memberof Reply
     * @instance
     */
    Reply.prototype.records = $util.emptyArray;

    /**
     * Reply code.
     * @member {string} code
     * @memberof Reply
     * @instance
     */
    Reply.prototype.code = "";

    /**
     * Reply reason.
     * @member {string} reason
     * @memberof Reply
     * @instance
     */
    Reply.prototype.reason = "";

    /**
     * Reply alive.
     * @member {boolean} alive
     * @memberof Reply
     * @instance
     */
    Reply.prototype.alive = false;

    /**
     * Reply joined.
     * @member {boolean} joined
     * @memberof Reply
     * @instance
     */
    Reply.prototype.joined = false;

    /**
     * Reply redirected.
     * @member {boolean} redirected
     * @memberof Reply
     * @instance
     */
    Reply.prototype.redirected = false;

    /**
     * Encodes the specified Reply message. Does not implicitly {@link Reply.verify|verify} messages.
     * @function encode
     * @memberof Reply
     * @static
     * @param {Reply.$Properties} message Reply message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Reply.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.records != null && message.records.length)
            for (let i = 0; i < message.records.length; ++i)
                writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.records[i]);
        if (message.code != null && $Object.hasOwnProperty.call(message, "code") && message.code !== "")
            writer.uint32(/* id 2, wireType 2 =*/18).string(message.code);
        if (message.reason != null && $Object.hasOwnProperty.call(message, "reason") && message.reason !== "")
            writer.uint32(/* id 3, wireType 2 =*/26).string(message.reason);
        if (message.alive != null && $Object.hasOwnProperty.call(message, "alive") && message.alive !== false)
            writer.uint32(/* id 4, wireType 0 =*/32).bool(message.alive);
        if (message.joined != null && $Object.hasOwnProperty.call(message, "joined") && message.joined !== false)
            writer.uint32(/* id 5, wireType 0 =*/40).bool(message.joined);
        if (message.redirected != null && $Object.hasOwnProperty.call(message, "redirected") && message.redirected !== false)
            writer.uint32(/* id 6, wireType 0 =*/48).bool(message.redirected);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Reply message from the specified reader or buffer.
     * @function decode
     * @memberof Reply
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Reply & Reply.$Shape} Reply
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Reply.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Reply();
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
                    if (!(message.records && message.records.length))
                        message.records = [];
                    message.records.push(reader.bytes());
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
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.alive = value;
                    else
                        delete message.alive;
                    continue;
                }
            case 5: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.joined = value;
                    else
                        delete message.joined;
                    continue;
                }
            case 6: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.redirected = value;
                    else
                        delete message.redirected;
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

    return Reply;
})();

export const Register = $root.Register = (() => {

    /**
     * Properties of a Register.
     * @typedef {Object} Register.$Properties
     * @property {Uint8Array|null} [record] Register record
     * @property {boolean|null} [mayRedirect] Register mayRedirect
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Register.
     * @exports IRegister
     * @interface IRegister
     * @augments Register.$Properties
     * @deprecated Use Register.$Properties instead.
     */

    /**
     * Shape of a Register.
     * @typedef {Register.$Properties} Register.$Shape
     */

    /**
     * Constructs a new Register.
     * @exports Register
     * @classdesc Represents a Register.
     * @constructor
     * @param {Register.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Register = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Register record.
     * @member {Uint8Array} record
     * @memberof Register
     * @instance
     */
    Register.prototype.record = $util.newBuffer([]);

    /**
     * Register mayRedirect.
     * @member {boolean} mayRedirect
     * @memberof Register
     * @instance
     */
    Register.prototype.mayRedirect = false;

    /**
     * Encodes the specified Register message. Does not implicitly {@link Register.verify|verify} messages.
     * @function encode
     * @memberof Register
     * @static
     * @param {Register.$Properties} message Register message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Register.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.record);
        if (message.mayRedirect != null && $Object.hasOwnProperty.call(message, "mayRedirect") && message.mayRedirect !== false)
            writer.uint32(/* id 2, wireType 0 =*/16).bool(message.mayRedirect);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Register message from the specified reader or buffer.
     * @function decode
     * @memberof Register
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Register & Register.$Shape} Register
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Register.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Register();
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
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.mayRedirect = value;
                    else
                        delete message.mayRedirect;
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

    return Register;
})();

export const Closest = $root.Closest = (() => {

    /**
     * Properties of a Closest.
     * @typedef {Object} Closest.$Properties
     * @property {Uint8Array|null} [key] Closest key
     * @property {number|null} [count] Closest count
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Closest.
     * @exports IClosest
     * @interface IClosest
     * @augments Closest.$Properties
     * @deprecated Use Closest.$Properties instead.
     */

    /**
     * Shape of a Closest.
     * @typedef {Closest.$Properties} Closest.$Shape
     */

    /**
     * Constructs a new Closest.
     * @exports Closest
     * @classdesc Represents a Closest.
     * @constructor
     * @param {Closest.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Closest = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Closest key.
     * @member {Uint8Array} key
     * @memberof Closest
     * @instance
     */
    Closest.prototype.key = $util.newBuffer([]);

    /**
     * Closest count.
     * @member {number} count
     * @memberof Closest
     * @instance
     */
    Closest.prototype.count = 0;

    /**
     * Encodes the specified Closest message. Does not implicitly {@link Closest.verify|verify} messages.
     * @function encode
     * @memberof Closest
     * @static
     * @param {Closest.$Properties} message Closest message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Closest.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.key != null && $Object.hasOwnProperty.call(message, "key") && message.key.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.key);
        if (message.count != null && $Object.hasOwnProperty.call(message, "count") && message.count !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.count);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Closest message from the specified reader or buffer.
     * @function decode
     * @memberof Closest
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Closest & Closest.$Shape} Closest
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Closest.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Closest();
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
                        message.key = value;
                    else
                        delete message.key;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.count = value;
                    else
                        delete message.count;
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

    return Closest;
})();

export const Subject = $root.Subject = (() => {

    /**
     * Properties of a Subject.
     * @typedef {Object} Subject.$Properties
     * @property {Uint8Array|null} [node] Subject node
     * @property {Uint8Array|null} [run] Subject run
     * @property {Uint8Array|null} [record] Subject record
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Subject.
     * @exports ISubject
     * @interface ISubject
     * @augments Subject.$Properties
     * @deprecated Use Subject.$Properties instead.
     */

    /**
     * Shape of a Subject.
     * @typedef {Subject.$Properties} Subject.$Shape
     */

    /**
     * Constructs a new Subject.
     * @exports Subject
     * @classdesc Represents a Subject.
     * @constructor
     * @param {Subject.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Subject = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Subject node.
     * @member {Uint8Array} node
     * @memberof Subject
     * @instance
     */
    Subject.prototype.node = $util.newBuffer([]);

    /**
     * Subject run.
     * @member {Uint8Array} run
     * @memberof Subject
     * @instance
     */
    Subject.prototype.run = $util.newBuffer([]);

    /**
     * Subject record.
     * @member {Uint8Array} record
     * @memberof Subject
     * @instance
     */
    Subject.prototype.record = $util.newBuffer([]);

    /**
     * Encodes the specified Subject message. Does not implicitly {@link Subject.verify|verify} messages.
     * @function encode
     * @memberof Subject
     * @static
     * @param {Subject.$Properties} message Subject message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Subject.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.node != null && $Object.hasOwnProperty.call(message, "node") && message.node.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.node);
        if (message.run != null && $Object.hasOwnProperty.call(message, "run") && message.run.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.run);
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 3, wireType 2 =*/26).bytes(message.record);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Subject message from the specified reader or buffer.
     * @function decode
     * @memberof Subject
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Subject & Subject.$Shape} Subject
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Subject.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Subject();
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
                        message.node = value;
                    else
                        delete message.node;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.run = value;
                    else
                        delete message.run;
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.record = value;
                    else
                        delete message.record;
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

    return Subject;
})();

export const Others = $root.Others = (() => {

    /**
     * Properties of an Others.
     * @typedef {Object} Others.$Properties
     * @property {Array.<Uint8Array>|null} [records] Others records
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Others.
     * @exports IOthers
     * @interface IOthers
     * @augments Others.$Properties
     * @deprecated Use Others.$Properties instead.
     */

    /**
     * Shape of an Others.
     * @typedef {Others.$Properties} Others.$Shape
     */

    /**
     * Constructs a new Others.
     * @exports Others
     * @classdesc Represents an Others.
     * @constructor
     * @param {Others.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Others = function (properties) {
        this.records = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Others records.
     * @member {Array.<Uint8Array>} records
     * @memberof Others
     * @instance
     */
    Others.prototype.records = $util.emptyArray;

    /**
     * Encodes the specified Others message. Does not implicitly {@link Others.verify|verify} messages.
     * @function encode
     * @memberof Others
     * @static
     * @param {Others.$Properties} message Others message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Others.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.records != null && message.records.length)
            for (let i = 0; i < message.records.length; ++i)
                writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.records[i]);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Others message from the specified reader or buffer.
     * @function decode
     * @memberof Others
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Others & Others.$Shape} Others
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Others.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Others();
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
                    if (!(message.records && message.records.length))
                        message.records = [];
                    message.records.push(reader.bytes());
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

    return Others;
})();

export const Recheck = $root.Recheck = (() => {

    /**
     * Properties of a Recheck.
     * @typedef {Object} Recheck.$Properties
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Recheck.
     * @exports IRecheck
     * @interface IRecheck
     * @augments Recheck.$Properties
     * @deprecated Use Recheck.$Properties instead.
     */

    /**
     * Shape of a Recheck.
     * @typedef {Recheck.$Properties} Recheck.$Shape
     */

    /**
     * Constructs a new Recheck.
     * @exports Recheck
     * @classdesc Represents a Recheck.
     * @constructor
     * @param {Recheck.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Recheck = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Encodes the specified Recheck message. Does not implicitly {@link Recheck.verify|verify} messages.
     * @function encode
     * @memberof Recheck
     * @static
     * @param {Recheck.$Properties} message Recheck message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Recheck.encode = function (message, writer, _depth) {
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
     * Decodes a Recheck message from the specified reader or buffer.
     * @function decode
     * @memberof Recheck
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Recheck & Recheck.$Shape} Recheck
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Recheck.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Recheck();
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

    return Recheck;
})();

export {
  $root as default
};
