/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_relay"] || ($protobuf.roots["ariba_relay"] = {});

export const Extend = $root.Extend = (() => {

    /**
     * Properties of an Extend.
     * @typedef {Object} Extend.$Properties
     * @property {Array.<Uint8Array>|null} [route] Extend route
     * @property {number|null} [scope] Extend scope
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Extend.
     * @exports IExtend
     * @interface IExtend
     * @augments Extend.$Properties
     * @deprecated Use Extend.$Properties instead.
     */

    /**
     * Shape of an Extend.
     * @typedef {Extend.$Properties} Extend.$Shape
     */

    /**
     * Constructs a new Extend.
     * @exports Extend
     * @classdesc Represents an Extend.
     * @constructor
     * @param {Extend.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Extend = function (properties) {
        this.route = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Extend route.
     * @member {Array.<Uint8Array>} route
     * @memberof Extend
     * @instance
     */
    Extend.prototype.route = $util.emptyArray;

    /**
     * Extend scope.
     * @member {number} scope
     * @memberof Extend
     * @instance
     */
    Extend.prototype.scope = 0;

    /**
     * Encodes the specified Extend message. Does not implicitly {@link Extend.verify|verify} messages.
     * @function encode
     * @memberof Extend
     * @static
     * @param {Extend.$Properties} message Extend message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Extend.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.route != null && message.route.length)
            for (let i = 0; i < message.route.length; ++i)
                writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.route[i]);
        if (message.scope != null && $Object.hasOwnProperty.call(message, "scope") && message.scope !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.scope);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Extend message from the specified reader or buffer.
     * @function decode
     * @memberof Extend
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Extend & Extend.$Shape} Extend
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Extend.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Extend();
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
                    if (!(message.route && message.route.length))
                        message.route = [];
                    message.route.push(reader.bytes());
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.scope = value;
                    else
                        delete message.scope;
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

    return Extend;
})();

export const Ready = $root.Ready = (() => {

    /**
     * Properties of a Ready.
     * @typedef {Object} Ready.$Properties
     * @property {number|null} [scope] Ready scope
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Ready.
     * @exports IReady
     * @interface IReady
     * @augments Ready.$Properties
     * @deprecated Use Ready.$Properties instead.
     */

    /**
     * Shape of a Ready.
     * @typedef {Ready.$Properties} Ready.$Shape
     */

    /**
     * Constructs a new Ready.
     * @exports Ready
     * @classdesc Represents a Ready.
     * @constructor
     * @param {Ready.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Ready = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Ready scope.
     * @member {number} scope
     * @memberof Ready
     * @instance
     */
    Ready.prototype.scope = 0;

    /**
     * Encodes the specified Ready message. Does not implicitly {@link Ready.verify|verify} messages.
     * @function encode
     * @memberof Ready
     * @static
     * @param {Ready.$Properties} message Ready message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Ready.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.scope != null && $Object.hasOwnProperty.call(message, "scope") && message.scope !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.scope);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Ready message from the specified reader or buffer.
     * @function decode
     * @memberof Ready
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Ready & Ready.$Shape} Ready
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Ready.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Ready();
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
                        message.scope = value;
                    else
                        delete message.scope;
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

    return Ready;
})();

export const RouteMessage = $root.RouteMessage = (() => {

    /**
     * Properties of a RouteMessage.
     * @typedef {Object} RouteMessage.$Properties
     * @property {Query.$Properties|null} [query] RouteMessage query
     * @property {Answer.$Properties|null} [answer] RouteMessage answer
     * @property {"query"|"answer"} [kind] RouteMessage kind
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a RouteMessage.
     * @exports IRouteMessage
     * @interface IRouteMessage
     * @augments RouteMessage.$Properties
     * @deprecated Use RouteMessage.$Properties instead.
     */

    /**
     * Narrowed shape of a RouteMessage.
     * @typedef {{
     *   query?: Query.$Shape|null;
     *   answer?: Answer.$Shape|null;
     *   $unknowns?: Array.<Uint8Array>;
     * } & (
     *   ({ kind?: undefined; query?: null; answer?: null }|{ kind?: "query"; query: Query.$Shape; answer?: null }|{ kind?: "answer"; query?: null; answer: Answer.$Shape })
     * )} RouteMessage.$Shape
     */

    /**
     * Constructs a new RouteMessage.
     * @exports RouteMessage
     * @classdesc Represents a RouteMessage.
     * @constructor
     * @param {RouteMessage.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const RouteMessage = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * RouteMessage query.
     * @member {Query.$Properties|null|undefined} query
     * @memberof RouteMessage
     * @instance
     */
    RouteMessage.prototype.query = null;

    /**
     * RouteMessage answer.
     * @member {Answer.$Properties|null|undefined} answer
     * @memberof RouteMessage
     * @instance
     */
    RouteMessage.prototype.answer = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    /**
     * RouteMessage kind.
     * @member {"query"|"answer"|undefined} kind
     * @memberof RouteMessage
     * @instance
     */
    $Object.defineProperty(RouteMessage.prototype, "kind", {
        get: $util.oneOfGetter($oneOfFields = ["query", "answer"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified RouteMessage message. Does not implicitly {@link RouteMessage.verify|verify} messages.
     * @function encode
     * @memberof RouteMessage
     * @static
     * @param {RouteMessage.$Properties} message RouteMessage message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    RouteMessage.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.query != null && $Object.hasOwnProperty.call(message, "query"))
            $root.Query.encode(message.query, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.answer != null && $Object.hasOwnProperty.call(message, "answer"))
            $root.Answer.encode(message.answer, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a RouteMessage message from the specified reader or buffer.
     * @function decode
     * @memberof RouteMessage
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {RouteMessage & RouteMessage.$Shape} RouteMessage
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    RouteMessage.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.RouteMessage();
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
                    message.query = $root.Query.decode(reader, reader.size(), $undefined, _depth + 1, message.query);
                    message.kind = "query";
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.answer = $root.Answer.decode(reader, reader.size(), $undefined, _depth + 1, message.answer);
                    message.kind = "answer";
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

    return RouteMessage;
})();

export const Query = $root.Query = (() => {

    /**
     * Properties of a Query.
     * @typedef {Object} Query.$Properties
     * @property {Uint8Array|null} [id] Query id
     * @property {Uint8Array|null} [target] Query target
     * @property {Array.<Uint8Array>|null} [trail] Query trail
     * @property {number|null} [maxRelays] Query maxRelays
     * @property {Uint8Array|null} [avoid] Query avoid
     * @property {number|null} [budget] Query budget
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Query.
     * @exports IQuery
     * @interface IQuery
     * @augments Query.$Properties
     * @deprecated Use Query.$Properties instead.
     */

    /**
     * Shape of a Query.
     * @typedef {Query.$Properties} Query.$Shape
     */

    /**
     * Constructs a new Query.
     * @exports Query
     * @classdesc Represents a Query.
     * @constructor
     * @param {Query.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Query = function (properties) {
        this.trail = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Query id.
     * @member {Uint8Array} id
     * @memberof Query
     * @instance
     */
    Query.prototype.id = $util.newBuffer([]);

    /**
     * Query target.
     * @member {Uint8Array} target
     * @memberof Query
     * @instance
     */
    Query.prototype.target = $util.newBuffer([]);

    /**
     * Query trail.
     * @member {Array.<Uint8Array>} trail
     * @memberof Query
     * @instance
     */
    Query.prototype.trail = $util.emptyArray;

    /**
     * Query maxRelays.
     * @member {number} maxRelays
     * @memberof Query
     * @instance
     */
    Query.prototype.maxRelays = 0;

    /**
     * Query avoid.
     * @member {Uint8Array} avoid
     * @memberof Query
     * @instance
     */
    Query.prototype.avoid = $util.newBuffer([]);

    /**
     * Query budget.
     * @member {number} budget
     * @memberof Query
     * @instance
     */
    Query.prototype.budget = 0;

    /**
     * Encodes the specified Query message. Does not implicitly {@link Query.verify|verify} messages.
     * @function encode
     * @memberof Query
     * @static
     * @param {Query.$Properties} message Query message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Query.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.id);
        if (message.target != null && $Object.hasOwnProperty.call(message, "target") && message.target.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.target);
        if (message.trail != null && message.trail.length)
            for (let i = 0; i < message.trail.length; ++i)
                writer.uint32(/* id 3, wireType 2 =*/26).bytes(message.trail[i]);
        if (message.maxRelays != null && $Object.hasOwnProperty.call(message, "maxRelays") && message.maxRelays !== 0)
            writer.uint32(/* id 4, wireType 0 =*/32).uint32(message.maxRelays);
        if (message.avoid != null && $Object.hasOwnProperty.call(message, "avoid") && message.avoid.length)
            writer.uint32(/* id 5, wireType 2 =*/42).bytes(message.avoid);
        if (message.budget != null && $Object.hasOwnProperty.call(message, "budget") && message.budget !== 0)
            writer.uint32(/* id 6, wireType 0 =*/48).uint32(message.budget);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Query message from the specified reader or buffer.
     * @function decode
     * @memberof Query
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Query & Query.$Shape} Query
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Query.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Query();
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
                        message.id = value;
                    else
                        delete message.id;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.target = value;
                    else
                        delete message.target;
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if (!(message.trail && message.trail.length))
                        message.trail = [];
                    message.trail.push(reader.bytes());
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.maxRelays = value;
                    else
                        delete message.maxRelays;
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
                    if (value = reader.uint32())
                        message.budget = value;
                    else
                        delete message.budget;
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

    return Query;
})();

export const Answer = $root.Answer = (() => {

    /**
     * Properties of an Answer.
     * @typedef {Object} Answer.$Properties
     * @property {Uint8Array|null} [id] Answer id
     * @property {Array.<Uint8Array>|null} [trail] Answer trail
     * @property {string|null} [refusal] Answer refusal
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Answer.
     * @exports IAnswer
     * @interface IAnswer
     * @augments Answer.$Properties
     * @deprecated Use Answer.$Properties instead.
     */

    /**
     * Shape of an Answer.
     * @typedef {Answer.$Properties} Answer.$Shape
     */

    /**
     * Constructs a new Answer.
     * @exports Answer
     * @classdesc Represents an Answer.
     * @constructor
     * @param {Answer.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Answer = function (properties) {
        this.trail = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Answer id.
     * @member {Uint8Array} id
     * @memberof Answer
     * @instance
     */
    Answer.prototype.id = $util.newBuffer([]);

    /**
     * Answer trail.
     * @member {Array.<Uint8Array>} trail
     * @memberof Answer
     * @instance
     */
    Answer.prototype.trail = $util.emptyArray;

    /**
     * Answer refusal.
     * @member {string} refusal
     * @memberof Answer
     * @instance
     */
    Answer.prototype.refusal = "";

    /**
     * Encodes the specified Answer message. Does not implicitly {@link Answer.verify|verify} messages.
     * @function encode
     * @memberof Answer
     * @static
     * @param {Answer.$Properties} message Answer message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Answer.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.id);
        if (message.trail != null && message.trail.length)
            for (let i = 0; i < message.trail.length; ++i)
                writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.trail[i]);
        if (message.refusal != null && $Object.hasOwnProperty.call(message, "refusal") && message.refusal !== "")
            writer.uint32(/* id 3, wireType 2 =*/26).string(message.refusal);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Answer message from the specified reader or buffer.
     * @function decode
     * @memberof Answer
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Answer & Answer.$Shape} Answer
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Answer.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Answer();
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
                        message.id = value;
                    else
                        delete message.id;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if (!(message.trail && message.trail.length))
                        message.trail = [];
                    message.trail.push(reader.bytes());
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.stringVerify()).length)
                        message.refusal = value;
                    else
                        delete message.refusal;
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

    return Answer;
})();

export {
  $root as default
};
