/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_broadcast"] || ($protobuf.roots["ariba_broadcast"] = {});

export const Supply = $root.Supply = (() => {

    /**
     * Properties of a Supply.
     * @typedef {Object} Supply.$Properties
     * @property {number|Long|null} [clockMs] Supply clockMs
     * @property {Array.<Offer.$Properties>|null} [offers] Supply offers
     * @property {Array.<Answer.$Properties>|null} [answers] Supply answers
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Supply.
     * @exports ISupply
     * @interface ISupply
     * @augments Supply.$Properties
     * @deprecated Use Supply.$Properties instead.
     */

    /**
     * Shape of a Supply.
     * @typedef {Supply.$Properties} Supply.$Shape
     */

    /**
     * Constructs a new Supply.
     * @exports Supply
     * @classdesc Represents a Supply.
     * @constructor
     * @param {Supply.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Supply = function (properties) {
        this.offers = [];
        this.answers = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Supply clockMs.
     * @member {number|Long} clockMs
     * @memberof Supply
     * @instance
     */
    Supply.prototype.clockMs = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Supply offers.
     * @member {Array.<Offer.$Properties>} offers
     * @memberof Supply
     * @instance
     */
    Supply.prototype.offers = $util.emptyArray;

    /**
     * Supply answers.
     * @member {Array.<Answer.$Properties>} answers
     * @memberof Supply
     * @instance
     */
    Supply.prototype.answers = $util.emptyArray;

    /**
     * Encodes the specified Supply message. Does not implicitly {@link Supply.verify|verify} messages.
     * @function encode
     * @memberof Supply
     * @static
     * @param {Supply.$Properties} message Supply message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Supply.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.clockMs != null && $Object.hasOwnProperty.call(message, "clockMs") && (typeof message.clockMs === "object" ? message.clockMs.low || message.clockMs.high : message.clockMs !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.clockMs);
        if (message.offers != null && message.offers.length)
            for (let i = 0; i < message.offers.length; ++i)
                $root.Offer.encode(message.offers[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.answers != null && message.answers.length)
            for (let i = 0; i < message.answers.length; ++i)
                $root.Answer.encode(message.answers[i], writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Supply message from the specified reader or buffer.
     * @function decode
     * @memberof Supply
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Supply & Supply.$Shape} Supply
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Supply.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Supply();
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
                        message.clockMs = value;
                    else
                        delete message.clockMs;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if (!(message.offers && message.offers.length))
                        message.offers = [];
                    message.offers.push($root.Offer.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    if (!(message.answers && message.answers.length))
                        message.answers = [];
                    message.answers.push($root.Answer.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return Supply;
})();

export const Demand = $root.Demand = (() => {

    /**
     * Properties of a Demand.
     * @typedef {Object} Demand.$Properties
     * @property {number|Long|null} [settled] Demand settled
     * @property {Array.<number|Long>|null} [wanted] Demand wanted
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Demand.
     * @exports IDemand
     * @interface IDemand
     * @augments Demand.$Properties
     * @deprecated Use Demand.$Properties instead.
     */

    /**
     * Shape of a Demand.
     * @typedef {Demand.$Properties} Demand.$Shape
     */

    /**
     * Constructs a new Demand.
     * @exports Demand
     * @classdesc Represents a Demand.
     * @constructor
     * @param {Demand.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Demand = function (properties) {
        this.wanted = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Demand settled.
     * @member {number|Long} settled
     * @memberof Demand
     * @instance
     */
    Demand.prototype.settled = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Demand wanted.
     * @member {Array.<number|Long>} wanted
     * @memberof Demand
     * @instance
     */
    Demand.prototype.wanted = $util.emptyArray;

    /**
     * Encodes the specified Demand message. Does not implicitly {@link Demand.verify|verify} messages.
     * @function encode
     * @memberof Demand
     * @static
     * @param {Demand.$Properties} message Demand message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Demand.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.settled != null && $Object.hasOwnProperty.call(message, "settled") && (typeof message.settled === "object" ? message.settled.low || message.settled.high : message.settled !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.settled);
        if (message.wanted != null && message.wanted.length)
            writer.uint32(/* id 2, wireType 2 =*/18).uint64s(message.wanted);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Demand message from the specified reader or buffer.
     * @function decode
     * @memberof Demand
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Demand & Demand.$Shape} Demand
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Demand.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Demand();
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
                        message.settled = value;
                    else
                        delete message.settled;
                    continue;
                }
            case 2: {
                    if (wireType === 2) {
                        if (!(message.wanted && message.wanted.length))
                            message.wanted = [];
                        reader.uint64s(message.wanted);
                        continue;
                    }
                    if (wireType !== 0)
                        break;
                    if (!(message.wanted && message.wanted.length))
                        message.wanted = [];
                    message.wanted.push(reader.uint64());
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

    return Demand;
})();

export const Offer = $root.Offer = (() => {

    /**
     * Properties of an Offer.
     * @typedef {Object} Offer.$Properties
     * @property {Uint8Array|null} [run] Offer run
     * @property {number|Long|null} [number] Offer number
     * @property {number|null} [size] Offer size
     * @property {Copy.$Properties|null} [copy] Offer copy
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Offer.
     * @exports IOffer
     * @interface IOffer
     * @augments Offer.$Properties
     * @deprecated Use Offer.$Properties instead.
     */

    /**
     * Shape of an Offer.
     * @typedef {Offer.$Properties} Offer.$Shape
     */

    /**
     * Constructs a new Offer.
     * @exports Offer
     * @classdesc Represents an Offer.
     * @constructor
     * @param {Offer.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Offer = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Offer run.
     * @member {Uint8Array} run
     * @memberof Offer
     * @instance
     */
    Offer.prototype.run = $util.newBuffer([]);

    /**
     * Offer number.
     * @member {number|Long} number
     * @memberof Offer
     * @instance
     */
    Offer.prototype.number = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Offer size.
     * @member {number} size
     * @memberof Offer
     * @instance
     */
    Offer.prototype.size = 0;

    /**
     * Offer copy.
     * @member {Copy.$Properties|null|undefined} copy
     * @memberof Offer
     * @instance
     */
    Offer.prototype.copy = null;

    /**
     * Encodes the specified Offer message. Does not implicitly {@link Offer.verify|verify} messages.
     * @function encode
     * @memberof Offer
     * @static
     * @param {Offer.$Properties} message Offer message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Offer.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.run != null && $Object.hasOwnProperty.call(message, "run") && message.run.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.run);
        if (message.number != null && $Object.hasOwnProperty.call(message, "number") && (typeof message.number === "object" ? message.number.low || message.number.high : message.number !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.number);
        if (message.size != null && $Object.hasOwnProperty.call(message, "size") && message.size !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).uint32(message.size);
        if (message.copy != null && $Object.hasOwnProperty.call(message, "copy"))
            $root.Copy.encode(message.copy, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Offer message from the specified reader or buffer.
     * @function decode
     * @memberof Offer
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Offer & Offer.$Shape} Offer
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Offer.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Offer();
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
                        message.run = value;
                    else
                        delete message.run;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.number = value;
                    else
                        delete message.number;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.size = value;
                    else
                        delete message.size;
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.copy = $root.Copy.decode(reader, reader.size(), $undefined, _depth + 1, message.copy);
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

    return Offer;
})();

export const Answer = $root.Answer = (() => {

    /**
     * Properties of an Answer.
     * @typedef {Object} Answer.$Properties
     * @property {number|Long|null} [offer] Answer offer
     * @property {Copy.$Properties|null} [copy] Answer copy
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
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Answer offer.
     * @member {number|Long} offer
     * @memberof Answer
     * @instance
     */
    Answer.prototype.offer = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Answer copy.
     * @member {Copy.$Properties|null|undefined} copy
     * @memberof Answer
     * @instance
     */
    Answer.prototype.copy = null;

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
        if (message.offer != null && $Object.hasOwnProperty.call(message, "offer") && (typeof message.offer === "object" ? message.offer.low || message.offer.high : message.offer !== 0))
            writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.offer);
        if (message.copy != null && $Object.hasOwnProperty.call(message, "copy"))
            $root.Copy.encode(message.copy, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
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
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.offer = value;
                    else
                        delete message.offer;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.copy = $root.Copy.decode(reader, reader.size(), $undefined, _depth + 1, message.copy);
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

export const Copy = $root.Copy = (() => {

    /**
     * Properties of a Copy.
     * @typedef {Object} Copy.$Properties
     * @property {Uint8Array|null} [batch] Copy batch
     * @property {Uint8Array|null} [signature] Copy signature
     * @property {number|Long|null} [ageMs] Copy ageMs
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Copy.
     * @exports ICopy
     * @interface ICopy
     * @augments Copy.$Properties
     * @deprecated Use Copy.$Properties instead.
     */

    /**
     * Shape of a Copy.
     * @typedef {Copy.$Properties} Copy.$Shape
     */

    /**
     * Constructs a new Copy.
     * @exports Copy
     * @classdesc Represents a Copy.
     * @constructor
     * @param {Copy.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Copy = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Copy batch.
     * @member {Uint8Array} batch
     * @memberof Copy
     * @instance
     */
    Copy.prototype.batch = $util.newBuffer([]);

    /**
     * Copy signature.
     * @member {Uint8Array} signature
     * @memberof Copy
     * @instance
     */
    Copy.prototype.signature = $util.newBuffer([]);

    /**
     * Copy ageMs.
     * @member {number|Long} ageMs
     * @memberof Copy
     * @instance
     */
    Copy.prototype.ageMs = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Encodes the specified Copy message. Does not implicitly {@link Copy.verify|verify} messages.
     * @function encode
     * @memberof Copy
     * @static
     * @param {Copy.$Properties} message Copy message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Copy.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.batch != null && $Object.hasOwnProperty.call(message, "batch") && message.batch.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.batch);
        if (message.signature != null && $Object.hasOwnProperty.call(message, "signature") && message.signature.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.signature);
        if (message.ageMs != null && $Object.hasOwnProperty.call(message, "ageMs") && (typeof message.ageMs === "object" ? message.ageMs.low || message.ageMs.high : message.ageMs !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.ageMs);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Copy message from the specified reader or buffer.
     * @function decode
     * @memberof Copy
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Copy & Copy.$Shape} Copy
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Copy.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Copy();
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
                        message.batch = value;
                    else
                        delete message.batch;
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
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.ageMs = value;
                    else
                        delete message.ageMs;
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

    return Copy;
})();

export const Batch = $root.Batch = (() => {

    /**
     * Properties of a Batch.
     * @typedef {Object} Batch.$Properties
     * @property {Uint8Array|null} [record] Batch record
     * @property {number|Long|null} [number] Batch number
     * @property {number|Long|null} [pauseMs] Batch pauseMs
     * @property {Uint8Array|null} [content] Batch content
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Batch.
     * @exports IBatch
     * @interface IBatch
     * @augments Batch.$Properties
     * @deprecated Use Batch.$Properties instead.
     */

    /**
     * Shape of a Batch.
     * @typedef {Batch.$Properties} Batch.$Shape
     */

    /**
     * Constructs a new Batch.
     * @exports Batch
     * @classdesc Represents a Batch.
     * @constructor
     * @param {Batch.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Batch = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Batch record.
     * @member {Uint8Array} record
     * @memberof Batch
     * @instance
     */
    Batch.prototype.record = $util.newBuffer([]);

    /**
     * Batch number.
     * @member {number|Long} number
     * @memberof Batch
     * @instance
     */
    Batch.prototype.number = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Batch pauseMs.
     * @member {number|Long} pauseMs
     * @memberof Batch
     * @instance
     */
    Batch.prototype.pauseMs = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Batch content.
     * @member {Uint8Array} content
     * @memberof Batch
     * @instance
     */
    Batch.prototype.content = $util.newBuffer([]);

    /**
     * Encodes the specified Batch message. Does not implicitly {@link Batch.verify|verify} messages.
     * @function encode
     * @memberof Batch
     * @static
     * @param {Batch.$Properties} message Batch message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Batch.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.record);
        if (message.number != null && $Object.hasOwnProperty.call(message, "number") && (typeof message.number === "object" ? message.number.low || message.number.high : message.number !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.number);
        if (message.pauseMs != null && $Object.hasOwnProperty.call(message, "pauseMs") && (typeof message.pauseMs === "object" ? message.pauseMs.low || message.pauseMs.high : message.pauseMs !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.pauseMs);
        if (message.content != null && $Object.hasOwnProperty.call(message, "content") && message.content.length)
            writer.uint32(/* id 4, wireType 2 =*/34).bytes(message.content);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Batch message from the specified reader or buffer.
     * @function decode
     * @memberof Batch
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Batch & Batch.$Shape} Batch
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Batch.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Batch();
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
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.number = value;
                    else
                        delete message.number;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.pauseMs = value;
                    else
                        delete message.pauseMs;
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.content = value;
                    else
                        delete message.content;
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

    return Batch;
})();

export const Content = $root.Content = (() => {

    /**
     * Properties of a Content.
     * @typedef {Object} Content.$Properties
     * @property {Array.<Part.$Properties>|null} [parts] Content parts
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Content.
     * @exports IContent
     * @interface IContent
     * @augments Content.$Properties
     * @deprecated Use Content.$Properties instead.
     */

    /**
     * Shape of a Content.
     * @typedef {Content.$Properties} Content.$Shape
     */

    /**
     * Constructs a new Content.
     * @exports Content
     * @classdesc Represents a Content.
     * @constructor
     * @param {Content.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Content = function (properties) {
        this.parts = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Content parts.
     * @member {Array.<Part.$Properties>} parts
     * @memberof Content
     * @instance
     */
    Content.prototype.parts = $util.emptyArray;

    /**
     * Encodes the specified Content message. Does not implicitly {@link Content.verify|verify} messages.
     * @function encode
     * @memberof Content
     * @static
     * @param {Content.$Properties} message Content message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Content.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.parts != null && message.parts.length)
            for (let i = 0; i < message.parts.length; ++i)
                $root.Part.encode(message.parts[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Content message from the specified reader or buffer.
     * @function decode
     * @memberof Content
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Content & Content.$Shape} Content
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Content.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Content();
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
                    if (!(message.parts && message.parts.length))
                        message.parts = [];
                    message.parts.push($root.Part.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return Content;
})();

export const Part = $root.Part = (() => {

    /**
     * Properties of a Part.
     * @typedef {Object} Part.$Properties
     * @property {number|null} [service] Part service
     * @property {Uint8Array|null} [payload] Part payload
     * @property {number|Long|null} [before] Part before
     * @property {number|Long|null} [after] Part after
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Part.
     * @exports IPart
     * @interface IPart
     * @augments Part.$Properties
     * @deprecated Use Part.$Properties instead.
     */

    /**
     * Shape of a Part.
     * @typedef {Part.$Properties} Part.$Shape
     */

    /**
     * Constructs a new Part.
     * @exports Part
     * @classdesc Represents a Part.
     * @constructor
     * @param {Part.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Part = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Part service.
     * @member {number} service
     * @memberof Part
     * @instance
     */
    Part.prototype.service = 0;

    /**
     * Part payload.
     * @member {Uint8Array} payload
     * @memberof Part
     * @instance
     */
    Part.prototype.payload = $util.newBuffer([]);

    /**
     * Part before.
     * @member {number|Long} before
     * @memberof Part
     * @instance
     */
    Part.prototype.before = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Part after.
     * @member {number|Long} after
     * @memberof Part
     * @instance
     */
    Part.prototype.after = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Encodes the specified Part message. Does not implicitly {@link Part.verify|verify} messages.
     * @function encode
     * @memberof Part
     * @static
     * @param {Part.$Properties} message Part message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Part.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.service != null && $Object.hasOwnProperty.call(message, "service") && message.service !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.service);
        if (message.payload != null && $Object.hasOwnProperty.call(message, "payload") && message.payload.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.payload);
        if (message.before != null && $Object.hasOwnProperty.call(message, "before") && (typeof message.before === "object" ? message.before.low || message.before.high : message.before !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.before);
        if (message.after != null && $Object.hasOwnProperty.call(message, "after") && (typeof message.after === "object" ? message.after.low || message.after.high : message.after !== 0))
            writer.uint32(/* id 4, wireType 0 =*/32).uint64(message.after);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Part message from the specified reader or buffer.
     * @function decode
     * @memberof Part
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Part & Part.$Shape} Part
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Part.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Part();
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
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.payload = value;
                    else
                        delete message.payload;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.before = value;
                    else
                        delete message.before;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.after = value;
                    else
                        delete message.after;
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

    return Part;
})();

export {
  $root as default
};
