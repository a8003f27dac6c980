/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_structured"] || ($protobuf.roots["ariba_structured"] = {});

export const Talk = $root.Talk = (() => {

    /**
     * Properties of a Talk.
     * @typedef {Object} Talk.$Properties
     * @property {Greeting.$Properties|null} [greeting] Talk greeting
     * @property {Find.$Properties|null} [find] Talk find
     * @property {Found.$Properties|null} [found] Talk found
     * @property {Farewell.$Properties|null} [farewell] Talk farewell
     * @property {"greeting"|"find"|"found"|"farewell"} [kind] Talk kind
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Talk.
     * @exports ITalk
     * @interface ITalk
     * @augments Talk.$Properties
     * @deprecated Use Talk.$Properties instead.
     */

    /**
     * Narrowed shape of a Talk.
     * @typedef {{
     *   greeting?: Greeting.$Shape|null;
     *   find?: Find.$Shape|null;
     *   found?: Found.$Shape|null;
     *   farewell?: Farewell.$Shape|null;
     *   $unknowns?: Array.<Uint8Array>;
     * } & (
     *   ({ kind?: undefined; greeting?: null; find?: null; found?: null; farewell?: null }|{ kind?: "greeting"; greeting: Greeting.$Shape; find?: null; found?: null; farewell?: null }|{ kind?: "find"; greeting?: null; find: Find.$Shape; found?: null; farewell?: null }|{ kind?: "found"; greeting?: null; find?: null; found: Found.$Shape; farewell?: null }|{ kind?: "farewell"; greeting?: null; find?: null; found?: null; farewell: Farewell.$Shape })
     * )} Talk.$Shape
     */

    /**
     * Constructs a new Talk.
     * @exports Talk
     * @classdesc Represents a Talk.
     * @constructor
     * @param {Talk.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Talk = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Talk greeting.
     * @member {Greeting.$Properties|null|undefined} greeting
     * @memberof Talk
     * @instance
     */
    Talk.prototype.greeting = null;

    /**
     * Talk find.
     * @member {Find.$Properties|null|undefined} find
     * @memberof Talk
     * @instance
     */
    Talk.prototype.find = null;

    /**
     * Talk found.
     * @member {Found.$Properties|null|undefined} found
     * @memberof Talk
     * @instance
     */
    Talk.prototype.found = null;

    /**
     * Talk farewell.
     * @member {Farewell.$Properties|null|undefined} farewell
     * @memberof Talk
     * @instance
     */
    Talk.prototype.farewell = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    /**
     * Talk kind.
     * @member {"greeting"|"find"|"found"|"farewell"|undefined} kind
     * @memberof Talk
     * @instance
     */
    $Object.defineProperty(Talk.prototype, "kind", {
        get: $util.oneOfGetter($oneOfFields = ["greeting", "find", "found", "farewell"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified Talk message. Does not implicitly {@link Talk.verify|verify} messages.
     * @function encode
     * @memberof Talk
     * @static
     * @param {Talk.$Properties} message Talk message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Talk.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.greeting != null && $Object.hasOwnProperty.call(message, "greeting"))
            $root.Greeting.encode(message.greeting, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.find != null && $Object.hasOwnProperty.call(message, "find"))
            $root.Find.encode(message.find, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.found != null && $Object.hasOwnProperty.call(message, "found"))
            $root.Found.encode(message.found, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.farewell != null && $Object.hasOwnProperty.call(message, "farewell"))
            $root.Farewell.encode(message.farewell, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Talk message from the specified reader or buffer.
     * @function decode
     * @memberof Talk
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Talk & Talk.$Shape} Talk
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Talk.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Talk();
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
                    message.greeting = $root.Greeting.decode(reader, reader.size(), $undefined, _depth + 1, message.greeting);
                    message.kind = "greeting";
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.find = $root.Find.decode(reader, reader.size(), $undefined, _depth + 1, message.find);
                    message.kind = "find";
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    message.found = $root.Found.decode(reader, reader.size(), $undefined, _depth + 1, message.found);
                    message.kind = "found";
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.farewell = $root.Farewell.decode(reader, reader.size(), $undefined, _depth + 1, message.farewell);
                    message.kind = "farewell";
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

    return Talk;
})();

export const Greeting = $root.Greeting = (() => {

    /**
     * Properties of a Greeting.
     * @typedef {Object} Greeting.$Properties
     * @property {Introduction.$Properties|null} [self] Greeting self
     * @property {boolean|null} [joining] Greeting joining
     * @property {Array.<Introduction.$Properties>|null} [others] Greeting others
     * @property {boolean|null} [ask] Greeting ask
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Greeting.
     * @exports IGreeting
     * @interface IGreeting
     * @augments Greeting.$Properties
     * @deprecated Use Greeting.$Properties instead.
     */

    /**
     * Shape of a Greeting.
     * @typedef {Greeting.$Properties} Greeting.$Shape
     */

    /**
     * Constructs a new Greeting.
     * @exports Greeting
     * @classdesc Represents a Greeting.
     * @constructor
     * @param {Greeting.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Greeting = function (properties) {
        this.others = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Greeting self.
     * @member {Introduction.$Properties|null|undefined} self
     * @memberof Greeting
     * @instance
     */
    Greeting.prototype.self = null;

    /**
     * Greeting joining.
     * @member {boolean} joining
     * @memberof Greeting
     * @instance
     */
    Greeting.prototype.joining = false;

    /**
     * Greeting others.
     * @member {Array.<Introduction.$Properties>} others
     * @memberof Greeting
     * @instance
     */
    Greeting.prototype.others = $util.emptyArray;

    /**
     * Greeting ask.
     * @member {boolean} ask
     * @memberof Greeting
     * @instance
     */
    Greeting.prototype.ask = false;

    /**
     * Encodes the specified Greeting message. Does not implicitly {@link Greeting.verify|verify} messages.
     * @function encode
     * @memberof Greeting
     * @static
     * @param {Greeting.$Properties} message Greeting message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Greeting.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.self != null && $Object.hasOwnProperty.call(message, "self"))
            $root.Introduction.encode(message.self, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.joining != null && $Object.hasOwnProperty.call(message, "joining") && message.joining !== false)
            writer.uint32(/* id 2, wireType 0 =*/16).bool(message.joining);
        if (message.others != null && message.others.length)
            for (let i = 0; i < message.others.length; ++i)
                $root.Introduction.encode(message.others[i], writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.ask != null && $Object.hasOwnProperty.call(message, "ask") && message.ask !== false)
            writer.uint32(/* id 4, wireType 0 =*/32).bool(message.ask);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Greeting message from the specified reader or buffer.
     * @function decode
     * @memberof Greeting
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Greeting & Greeting.$Shape} Greeting
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Greeting.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Greeting();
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
                    message.self = $root.Introduction.decode(reader, reader.size(), $undefined, _depth + 1, message.self);
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.joining = value;
                    else
                        delete message.joining;
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if (!(message.others && message.others.length))
                        message.others = [];
                    message.others.push($root.Introduction.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.ask = value;
                    else
                        delete message.ask;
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

    return Greeting;
})();

export const Introduction = $root.Introduction = (() => {

    /**
     * Properties of an Introduction.
     * @typedef {Object} Introduction.$Properties
     * @property {Uint8Array|null} [node] Introduction node
     * @property {number|null} [sequence] Introduction sequence
     * @property {Uint8Array|null} [record] Introduction record
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Introduction.
     * @exports IIntroduction
     * @interface IIntroduction
     * @augments Introduction.$Properties
     * @deprecated Use Introduction.$Properties instead.
     */

    /**
     * Shape of an Introduction.
     * @typedef {Introduction.$Properties} Introduction.$Shape
     */

    /**
     * Constructs a new Introduction.
     * @exports Introduction
     * @classdesc Represents an Introduction.
     * @constructor
     * @param {Introduction.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Introduction = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Introduction node.
     * @member {Uint8Array} node
     * @memberof Introduction
     * @instance
     */
    Introduction.prototype.node = $util.newBuffer([]);

    /**
     * Introduction sequence.
     * @member {number} sequence
     * @memberof Introduction
     * @instance
     */
    Introduction.prototype.sequence = 0;

    /**
     * Introduction record.
     * @member {Uint8Array} record
     * @memberof Introduction
     * @instance
     */
    Introduction.prototype.record = $util.newBuffer([]);

    /**
     * Encodes the specified Introduction message. Does not implicitly {@link Introduction.verify|verify} messages.
     * @function encode
     * @memberof Introduction
     * @static
     * @param {Introduction.$Properties} message Introduction message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Introduction.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.node != null && $Object.hasOwnProperty.call(message, "node") && message.node.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.node);
        if (message.sequence != null && $Object.hasOwnProperty.call(message, "sequence") && message.sequence !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.sequence);
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 3, wireType 2 =*/26).bytes(message.record);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Introduction message from the specified reader or buffer.
     * @function decode
     * @memberof Introduction
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Introduction & Introduction.$Shape} Introduction
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Introduction.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Introduction();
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
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.sequence = value;
                    else
                        delete message.sequence;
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

    return Introduction;
})();

export const Find = $root.Find = (() => {

    /**
     * Properties of a Find.
     * @typedef {Object} Find.$Properties
     * @property {number|null} [id] Find id
     * @property {Uint8Array|null} [key] Find key
     * @property {number|null} [count] Find count
     * @property {number|null} [hopsLeft] Find hopsLeft
     * @property {Uint8Array|null} [avoid] Find avoid
     * @property {boolean|null} [descending] Find descending
     * @property {Uint8Array|null} [last] Find last
     * @property {number|null} [depth] Find depth
     * @property {boolean|null} [withStalled] Find withStalled
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Find.
     * @exports IFind
     * @interface IFind
     * @augments Find.$Properties
     * @deprecated Use Find.$Properties instead.
     */

    /**
     * Shape of a Find.
     * @typedef {Find.$Properties} Find.$Shape
     */

    /**
     * Constructs a new Find.
     * @exports Find
     * @classdesc Represents a Find.
     * @constructor
     * @param {Find.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Find = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Find id.
     * @member {number} id
     * @memberof Find
     * @instance
     */
    Find.prototype.id = 0;

    /**
     * Find key.
     * @member {Uint8Array} key
     * @memberof Find
     * @instance
     */
    Find.prototype.key = $util.newBuffer([]);

    /**
     * Find count.
     * @member {number} count
     * @memberof Find
     * @instance
     */
    Find.prototype.count = 0;

    /**
     * Find hopsLeft.
     * @member {number} hopsLeft
     * @memberof Find
     * @instance
     */
    Find.prototype.hopsLeft = 0;

    /**
     * Find avoid.
     * @member {Uint8Array} avoid
     * @memberof Find
     * @instance
     */
    Find.prototype.avoid = $util.newBuffer([]);

    /**
     * Find descending.
     * @member {boolean} descending
     * @memberof Find
     * @instance
     */
    Find.prototype.descending = false;

    /**
     * Find last.
     * @member {Uint8Array} last
     * @memberof Find
     * @instance
     */
    Find.prototype.last = $util.newBuffer([]);

    /**
     * Find depth.
     * @member {number} depth
     * @memberof Find
     * @instance
     */
    Find.prototype.depth = 0;

    /**
     * Find withStalled.
     * @member {boolean} withStalled
     * @memberof Find
     * @instance
     */
    Find.prototype.withStalled = false;

    /**
     * Encodes the specified Find message. Does not implicitly {@link Find.verify|verify} messages.
     * @function encode
     * @memberof Find
     * @static
     * @param {Find.$Properties} message Find message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Find.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.id);
        if (message.key != null && $Object.hasOwnProperty.call(message, "key") && message.key.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.key);
        if (message.count != null && $Object.hasOwnProperty.call(message, "count") && message.count !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).uint32(message.count);
        if (message.hopsLeft != null && $Object.hasOwnProperty.call(message, "hopsLeft") && message.hopsLeft !== 0)
            writer.uint32(/* id 4, wireType 0 =*/32).uint32(message.hopsLeft);
        if (message.avoid != null && $Object.hasOwnProperty.call(message, "avoid") && message.avoid.length)
            writer.uint32(/* id 5, wireType 2 =*/42).bytes(message.avoid);
        if (message.descending != null && $Object.hasOwnProperty.call(message, "descending") && message.descending !== false)
            writer.uint32(/* id 6, wireType 0 =*/48).bool(message.descending);
        if (message.last != null && $Object.hasOwnProperty.call(message, "last") && message.last.length)
            writer.uint32(/* id 7, wireType 2 =*/58).bytes(message.last);
        if (message.depth != null && $Object.hasOwnProperty.call(message, "depth") && message.depth !== 0)
            writer.uint32(/* id 8, wireType 0 =*/64).uint32(message.depth);
        if (message.withStalled != null && $Object.hasOwnProperty.call(message, "withStalled") && message.withStalled !== false)
            writer.uint32(/* id 9, wireType 0 =*/72).bool(message.withStalled);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Find message from the specified reader or buffer.
     * @function decode
     * @memberof Find
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Find & Find.$Shape} Find
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Find.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Find();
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
                    if ((value = reader.bytes()).length)
                        message.key = value;
                    else
                        delete message.key;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.count = value;
                    else
                        delete message.count;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.hopsLeft = value;
                    else
                        delete message.hopsLeft;
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.avoid = value;
                    else
                        delete message.avoid;
                    continue;
                }
            case 6: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.descending = value;
                    else
                        delete message.descending;
                    continue;
                }
            case 7: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.last = value;
                    else
                        delete message.last;
                    continue;
                }
            case 8: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.depth = value;
                    else
                        delete message.depth;
                    continue;
                }
            case 9: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.withStalled = value;
                    else
                        delete message.withStalled;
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

    return Find;
})();

export const Found = $root.Found = (() => {

    /**
     * Properties of a Found.
     * @typedef {Object} Found.$Properties
     * @property {number|null} [id] Found id
     * @property {Array.<Uint8Array>|null} [records] Found records
     * @property {number|null} [hops] Found hops
     * @property {string|null} [failure] Found failure
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Found.
     * @exports IFound
     * @interface IFound
     * @augments Found.$Properties
     * @deprecated Use Found.$Properties instead.
     */

    /**
     * Shape of a Found.
     * @typedef {Found.$Properties} Found.$Shape
     */

    /**
     * Constructs a new Found.
     * @exports Found
     * @classdesc Represents a Found.
     * @constructor
     * @param {Found.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Found = function (properties) {
        this.records = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Found id.
     * @member {number} id
     * @memberof Found
     * @instance
     */
    Found.prototype.id = 0;

    /**
     * Found records.
     * @member {Array.<Uint8Array>} records
     * @memberof Found
     * @instance
     */
    Found.prototype.records = $util.emptyArray;

    /**
     * Found hops.
     * @member {number} hops
     * @memberof Found
     * @instance
     */
    Found.prototype.hops = 0;

    /**
     * Found failure.
     * @member {string} failure
     * @memberof Found
     * @instance
     */
    Found.prototype.failure = "";

    /**
     * Encodes the specified Found message. Does not implicitly {@link Found.verify|verify} messages.
     * @function encode
     * @memberof Found
     * @static
     * @param {Found.$Properties} message Found message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Found.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.id);
        if (message.records != null && message.records.length)
            for (let i = 0; i < message.records.length; ++i)
                writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.records[i]);
        if (message.hops != null && $Object.hasOwnProperty.call(message, "hops") && message.hops !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).uint32(message.hops);
        if (message.failure != null && $Object.hasOwnProperty.call(message, "failure") && message.failure !== "")
            writer.uint32(/* id 4, wireType 2 =*/34).string(message.failure);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Found message from the specified reader or buffer.
     * @function decode
     * @memberof Found
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Found & Found.$Shape} Found
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Found.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Found();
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
                    if (!(message.records && message.records.length))
                        message.records = [];
                    message.records.push(reader.bytes());
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.hops = value;
                    else
                        delete message.hops;
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.failure = value;
                    else
                        delete message.failure;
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

    return Found;
})();

export const Farewell = $root.Farewell = (() => {

    /**
     * Properties of a Farewell.
     * @typedef {Object} Farewell.$Properties
     * @property {Array.<Introduction.$Properties>|null} [staying] Farewell staying
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Farewell.
     * @exports IFarewell
     * @interface IFarewell
     * @augments Farewell.$Properties
     * @deprecated Use Farewell.$Properties instead.
     */

    /**
     * Shape of a Farewell.
     * @typedef {Farewell.$Properties} Farewell.$Shape
     */

    /**
     * Constructs a new Farewell.
     * @exports Farewell
     * @classdesc Represents a Farewell.
     * @constructor
     * @param {Farewell.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Farewell = function (properties) {
        this.staying = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Farewell staying.
     * @member {Array.<Introduction.$Properties>} staying
     * @memberof Farewell
     * @instance
     */
    Farewell.prototype.staying = $util.emptyArray;

    /**
     * Encodes the specified Farewell message. Does not implicitly {@link Farewell.verify|verify} messages.
     * @function encode
     * @memberof Farewell
     * @static
     * @param {Farewell.$Properties} message Farewell message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Farewell.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.staying != null && message.staying.length)
            for (let i = 0; i < message.staying.length; ++i)
                $root.Introduction.encode(message.staying[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Farewell message from the specified reader or buffer.
     * @function decode
     * @memberof Farewell
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Farewell & Farewell.$Shape} Farewell
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Farewell.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Farewell();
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
                    if (!(message.staying && message.staying.length))
                        message.staying = [];
                    message.staying.push($root.Introduction.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return Farewell;
})();

export {
  $root as default
};
