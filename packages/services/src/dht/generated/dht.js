/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_dht"] || ($protobuf.roots["ariba_dht"] = {});

export const Request = $root.Request = (() => {

    /**
     * Properties of a Request.
     * @typedef {Object} Request.$Properties
     * @property {number|null} [id] Request id
     * @property {number|null} [notBefore] Request notBefore
     * @property {number|null} [notAfter] Request notAfter
     * @property {Read.$Properties|null} [read] Request read
     * @property {Write.$Properties|null} [write] Request write
     * @property {Compare.$Properties|null} [compare] Request compare
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Request.
     * @exports IRequest
     * @interface IRequest
     * @augments Request.$Properties
     * @deprecated Use Request.$Properties instead.
     */

    /**
     * Shape of a Request.
     * @typedef {Request.$Properties} Request.$Shape
     */

    /**
     * Constructs a new Request.
     * @exports Request
     * @classdesc Represents a Request.
     * @constructor
     * @param {Request.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Request = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Request id.
     * @member {number} id
     * @memberof Request
     * @instance
     */
    Request.prototype.id = 0;

    /**
     * Request notBefore.
     * @member {number|null|undefined} notBefore
     * @memberof Request
     * @instance
     */
    Request.prototype.notBefore = null;

    /**
     * Request notAfter.
     * @member {number|null|undefined} notAfter
     * @memberof Request
     * @instance
     */
    Request.prototype.notAfter = null;

    /**
     * Request read.
     * @member {Read.$Properties|null|undefined} read
     * @memberof Request
     * @instance
     */
    Request.prototype.read = null;

    /**
     * Request write.
     * @member {Write.$Properties|null|undefined} write
     * @memberof Request
     * @instance
     */
    Request.prototype.write = null;

    /**
     * Request compare.
     * @member {Compare.$Properties|null|undefined} compare
     * @memberof Request
     * @instance
     */
    Request.prototype.compare = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    // Virtual OneOf for proto3 optional field
    $Object.defineProperty(Request.prototype, "_notBefore", {
        get: $util.oneOfGetter($oneOfFields = ["notBefore"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    // Virtual OneOf for proto3 optional field
    $Object.defineProperty(Request.prototype, "_notAfter", {
        get: $util.oneOfGetter($oneOfFields = ["notAfter"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified Request message. Does not implicitly {@link Request.verify|verify} messages.
     * @function encode
     * @memberof Request
     * @static
     * @param {Request.$Properties} message Request message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Request.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.id);
        if (message.notBefore != null && $Object.hasOwnProperty.call(message, "notBefore"))
            writer.uint32(/* id 2, wireType 1 =*/17).double(message.notBefore);
        if (message.read != null && $Object.hasOwnProperty.call(message, "read"))
            $root.Read.encode(message.read, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.write != null && $Object.hasOwnProperty.call(message, "write"))
            $root.Write.encode(message.write, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.compare != null && $Object.hasOwnProperty.call(message, "compare"))
            $root.Compare.encode(message.compare, writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
        if (message.notAfter != null && $Object.hasOwnProperty.call(message, "notAfter"))
            writer.uint32(/* id 6, wireType 1 =*/49).double(message.notAfter);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Request message from the specified reader or buffer.
     * @function decode
     * @memberof Request
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Request & Request.$Shape} Request
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Request.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Request();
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
                    if (wireType !== 1)
                        break;
                    message.notBefore = reader.double();
                    message._notBefore = "notBefore";
                    continue;
                }
            case 6: {
                    if (wireType !== 1)
                        break;
                    message.notAfter = reader.double();
                    message._notAfter = "notAfter";
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    message.read = $root.Read.decode(reader, reader.size(), $undefined, _depth + 1, message.read);
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.write = $root.Write.decode(reader, reader.size(), $undefined, _depth + 1, message.write);
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    message.compare = $root.Compare.decode(reader, reader.size(), $undefined, _depth + 1, message.compare);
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

    return Request;
})();

export const Read = $root.Read = (() => {

    /**
     * Properties of a Read.
     * @typedef {Object} Read.$Properties
     * @property {Uint8Array|null} [position] Read position
     * @property {Uint8Array|null} [digest] Read digest
     * @property {boolean|null} [watch] Read watch
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Read.
     * @exports IRead
     * @interface IRead
     * @augments Read.$Properties
     * @deprecated Use Read.$Properties instead.
     */

    /**
     * Shape of a Read.
     * @typedef {Read.$Properties} Read.$Shape
     */

    /**
     * Constructs a new Read.
     * @exports Read
     * @classdesc Represents a Read.
     * @constructor
     * @param {Read.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Read = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Read position.
     * @member {Uint8Array} position
     * @memberof Read
     * @instance
     */
    Read.prototype.position = $util.newBuffer([]);

    /**
     * Read digest.
     * @member {Uint8Array} digest
     * @memberof Read
     * @instance
     */
    Read.prototype.digest = $util.newBuffer([]);

    /**
     * Read watch.
     * @member {boolean} watch
     * @memberof Read
     * @instance
     */
    Read.prototype.watch = false;

    /**
     * Encodes the specified Read message. Does not implicitly {@link Read.verify|verify} messages.
     * @function encode
     * @memberof Read
     * @static
     * @param {Read.$Properties} message Read message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Read.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.position != null && $Object.hasOwnProperty.call(message, "position") && message.position.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.position);
        if (message.digest != null && $Object.hasOwnProperty.call(message, "digest") && message.digest.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.digest);
        if (message.watch != null && $Object.hasOwnProperty.call(message, "watch") && message.watch !== false)
            writer.uint32(/* id 3, wireType 0 =*/24).bool(message.watch);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Read message from the specified reader or buffer.
     * @function decode
     * @memberof Read
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Read & Read.$Shape} Read
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Read.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Read();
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
                        message.position = value;
                    else
                        delete message.position;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.digest = value;
                    else
                        delete message.digest;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.watch = value;
                    else
                        delete message.watch;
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

    return Read;
})();

export const Write = $root.Write = (() => {

    /**
     * Properties of a Write.
     * @typedef {Object} Write.$Properties
     * @property {Array.<KeyEntries.$Properties>|null} [keys] Write keys
     * @property {boolean|null} [admit] Write admit
     * @property {boolean|null} [exchange] Write exchange
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Write.
     * @exports IWrite
     * @interface IWrite
     * @augments Write.$Properties
     * @deprecated Use Write.$Properties instead.
     */

    /**
     * Shape of a Write.
     * @typedef {Write.$Properties} Write.$Shape
     */

    /**
     * Constructs a new Write.
     * @exports Write
     * @classdesc Represents a Write.
     * @constructor
     * @param {Write.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Write = function (properties) {
        this.keys = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Write keys.
     * @member {Array.<KeyEntries.$Properties>} keys
     * @memberof Write
     * @instance
     */
    Write.prototype.keys = $util.emptyArray;

    /**
     * Write admit.
     * @member {boolean} admit
     * @memberof Write
     * @instance
     */
    Write.prototype.admit = false;

    /**
     * Write exchange.
     * @member {boolean} exchange
     * @memberof Write
     * @instance
     */
    Write.prototype.exchange = false;

    /**
     * Encodes the specified Write message. Does not implicitly {@link Write.verify|verify} messages.
     * @function encode
     * @memberof Write
     * @static
     * @param {Write.$Properties} message Write message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Write.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.keys != null && message.keys.length)
            for (let i = 0; i < message.keys.length; ++i)
                $root.KeyEntries.encode(message.keys[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.admit != null && $Object.hasOwnProperty.call(message, "admit") && message.admit !== false)
            writer.uint32(/* id 2, wireType 0 =*/16).bool(message.admit);
        if (message.exchange != null && $Object.hasOwnProperty.call(message, "exchange") && message.exchange !== false)
            writer.uint32(/* id 3, wireType 0 =*/24).bool(message.exchange);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Write message from the specified reader or buffer.
     * @function decode
     * @memberof Write
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Write & Write.$Shape} Write
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Write.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Write();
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
                    if (!(message.keys && message.keys.length))
                        message.keys = [];
                    message.keys.push($root.KeyEntries.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.admit = value;
                    else
                        delete message.admit;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.exchange = value;
                    else
                        delete message.exchange;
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

    return Write;
})();

export const Compare = $root.Compare = (() => {

    /**
     * Properties of a Compare.
     * @typedef {Object} Compare.$Properties
     * @property {Array.<KeySummary.$Properties>|null} [keys] Compare keys
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Compare.
     * @exports ICompare
     * @interface ICompare
     * @augments Compare.$Properties
     * @deprecated Use Compare.$Properties instead.
     */

    /**
     * Shape of a Compare.
     * @typedef {Compare.$Properties} Compare.$Shape
     */

    /**
     * Constructs a new Compare.
     * @exports Compare
     * @classdesc Represents a Compare.
     * @constructor
     * @param {Compare.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Compare = function (properties) {
        this.keys = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Compare keys.
     * @member {Array.<KeySummary.$Properties>} keys
     * @memberof Compare
     * @instance
     */
    Compare.prototype.keys = $util.emptyArray;

    /**
     * Encodes the specified Compare message. Does not implicitly {@link Compare.verify|verify} messages.
     * @function encode
     * @memberof Compare
     * @static
     * @param {Compare.$Properties} message Compare message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Compare.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.keys != null && message.keys.length)
            for (let i = 0; i < message.keys.length; ++i)
                $root.KeySummary.encode(message.keys[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Compare message from the specified reader or buffer.
     * @function decode
     * @memberof Compare
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Compare & Compare.$Shape} Compare
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Compare.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Compare();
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
                    if (!(message.keys && message.keys.length))
                        message.keys = [];
                    message.keys.push($root.KeySummary.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return Compare;
})();

export const KeySummary = $root.KeySummary = (() => {

    /**
     * Properties of a KeySummary.
     * @typedef {Object} KeySummary.$Properties
     * @property {Uint8Array|null} [position] KeySummary position
     * @property {Uint8Array|null} [fingerprint] KeySummary fingerprint
     * @property {boolean|null} [surplus] KeySummary surplus
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a KeySummary.
     * @exports IKeySummary
     * @interface IKeySummary
     * @augments KeySummary.$Properties
     * @deprecated Use KeySummary.$Properties instead.
     */

    /**
     * Shape of a KeySummary.
     * @typedef {KeySummary.$Properties} KeySummary.$Shape
     */

    /**
     * Constructs a new KeySummary.
     * @exports KeySummary
     * @classdesc Represents a KeySummary.
     * @constructor
     * @param {KeySummary.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const KeySummary = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * KeySummary position.
     * @member {Uint8Array} position
     * @memberof KeySummary
     * @instance
     */
    KeySummary.prototype.position = $util.newBuffer([]);

    /**
     * KeySummary fingerprint.
     * @member {Uint8Array} fingerprint
     * @memberof KeySummary
     * @instance
     */
    KeySummary.prototype.fingerprint = $util.newBuffer([]);

    /**
     * KeySummary surplus.
     * @member {boolean} surplus
     * @memberof KeySummary
     * @instance
     */
    KeySummary.prototype.surplus = false;

    /**
     * Encodes the specified KeySummary message. Does not implicitly {@link KeySummary.verify|verify} messages.
     * @function encode
     * @memberof KeySummary
     * @static
     * @param {KeySummary.$Properties} message KeySummary message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    KeySummary.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.position != null && $Object.hasOwnProperty.call(message, "position") && message.position.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.position);
        if (message.fingerprint != null && $Object.hasOwnProperty.call(message, "fingerprint") && message.fingerprint.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.fingerprint);
        if (message.surplus != null && $Object.hasOwnProperty.call(message, "surplus") && message.surplus !== false)
            writer.uint32(/* id 3, wireType 0 =*/24).bool(message.surplus);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a KeySummary message from the specified reader or buffer.
     * @function decode
     * @memberof KeySummary
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {KeySummary & KeySummary.$Shape} KeySummary
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    KeySummary.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.KeySummary();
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
                        message.position = value;
                    else
                        delete message.position;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.fingerprint = value;
                    else
                        delete message.fingerprint;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.surplus = value;
                    else
                        delete message.surplus;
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

    return KeySummary;
})();

export const Reply = $root.Reply = (() => {

    /**
     * Properties of a Reply.
     * @typedef {Object} Reply.$Properties
     * @property {number|null} [id] Reply id
     * @property {number|null} [clock] Reply clock
     * @property {Standing|null} [standing] Reply standing
     * @property {number|Long|null} [room] Reply room
     * @property {Array.<KeyEntries.$Properties>|null} [keys] Reply keys
     * @property {Array.<number>|null} [absent] Reply absent
     * @property {Array.<number>|null} [different] Reply different
     * @property {Array.<Refusal.$Properties>|null} [refusals] Reply refusals
     * @property {Uint8Array|null} [refuge] Reply refuge
     * @property {Uint8Array|null} [changed] Reply changed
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
        this.keys = [];
        this.absent = [];
        this.different = [];
        this.refusals = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Reply id.
     * @member {number} id
     * @memberof Reply
     * @instance
     */
    Reply.prototype.id = 0;

    /**
     * Reply clock.
     * @member {number} clock
     * @memberof Reply
     * @instance
     */
    Reply.prototype.clock = 0;

    /**
     * Reply standing.
     * @member {Standing} standing
     * @memberof Reply
     * @instance
     */
    Reply.prototype.standing = 0;

    /**
     * Reply room.
     * @member {number|Long} room
     * @memberof Reply
     * @instance
     */
    Reply.prototype.room = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Reply keys.
     * @member {Array.<KeyEntries.$Properties>} keys
     * @memberof Reply
     * @instance
     */
    Reply.prototype.keys = $util.emptyArray;

    /**
     * Reply absent.
     * @member {Array.<number>} absent
     * @memberof Reply
     * @instance
     */
    Reply.prototype.absent = $util.emptyArray;

    /**
     * Reply different.
     * @member {Array.<number>} different
     * @memberof Reply
     * @instance
     */
    Reply.prototype.different = $util.emptyArray;

    /**
     * Reply refusals.
     * @member {Array.<Refusal.$Properties>} refusals
     * @memberof Reply
     * @instance
     */
    Reply.prototype.refusals = $util.emptyArray;

    /**
     * Reply refuge.
     * @member {Uint8Array} refuge
     * @memberof Reply
     * @instance
     */
    Reply.prototype.refuge = $util.newBuffer([]);

    /**
     * Reply changed.
     * @member {Uint8Array} changed
     * @memberof Reply
     * @instance
     */
    Reply.prototype.changed = $util.newBuffer([]);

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
        if (message.id != null && $Object.hasOwnProperty.call(message, "id") && message.id !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.id);
        if (message.clock != null && $Object.hasOwnProperty.call(message, "clock") && !$Object.is(message.clock, 0))
            writer.uint32(/* id 2, wireType 1 =*/17).double(message.clock);
        if (message.standing != null && $Object.hasOwnProperty.call(message, "standing") && message.standing !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).int32(message.standing);
        if (message.room != null && $Object.hasOwnProperty.call(message, "room") && (typeof message.room === "object" ? message.room.low || message.room.high : message.room !== 0))
            writer.uint32(/* id 4, wireType 0 =*/32).uint64(message.room);
        if (message.keys != null && message.keys.length)
            for (let i = 0; i < message.keys.length; ++i)
                $root.KeyEntries.encode(message.keys[i], writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
        if (message.absent != null && message.absent.length)
            writer.uint32(/* id 6, wireType 2 =*/50).uint32s(message.absent);
        if (message.different != null && message.different.length)
            writer.uint32(/* id 7, wireType 2 =*/58).uint32s(message.different);
        if (message.refusals != null && message.refusals.length)
            for (let i = 0; i < message.refusals.length; ++i)
                $root.Refusal.encode(message.refusals[i], writer.uint32(/* id 8, wireType 2 =*/66).fork(), _depth + 1).ldelim();
        if (message.refuge != null && $Object.hasOwnProperty.call(message, "refuge") && message.refuge.length)
            writer.uint32(/* id 9, wireType 2 =*/74).bytes(message.refuge);
        if (message.changed != null && $Object.hasOwnProperty.call(message, "changed") && message.changed.length)
            writer.uint32(/* id 10, wireType 2 =*/82).bytes(message.changed);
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
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.id = value;
                    else
                        delete message.id;
                    continue;
                }
            case 2: {
                    if (wireType !== 1)
                        break;
                    if (!$Object.is(value = reader.double(), 0))
                        message.clock = value;
                    else
                        delete message.clock;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.int32())
                        message.standing = value;
                    else
                        delete message.standing;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.room = value;
                    else
                        delete message.room;
                    continue;
                }
            case 5: {
                    if (wireType !== 2)
                        break;
                    if (!(message.keys && message.keys.length))
                        message.keys = [];
                    message.keys.push($root.KeyEntries.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 6: {
                    if (wireType === 2) {
                        if (!(message.absent && message.absent.length))
                            message.absent = [];
                        reader.uint32s(message.absent);
                        continue;
                    }
                    if (wireType !== 0)
                        break;
                    if (!(message.absent && message.absent.length))
                        message.absent = [];
                    message.absent.push(reader.uint32());
                    continue;
                }
            case 7: {
                    if (wireType === 2) {
                        if (!(message.different && message.different.length))
                            message.different = [];
                        reader.uint32s(message.different);
                        continue;
                    }
                    if (wireType !== 0)
                        break;
                    if (!(message.different && message.different.length))
                        message.different = [];
                    message.different.push(reader.uint32());
                    continue;
                }
            case 8: {
                    if (wireType !== 2)
                        break;
                    if (!(message.refusals && message.refusals.length))
                        message.refusals = [];
                    message.refusals.push($root.Refusal.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 9: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.refuge = value;
                    else
                        delete message.refuge;
                    continue;
                }
            case 10: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.changed = value;
                    else
                        delete message.changed;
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

/**
 * Standing enum.
 * @name Standing
 * @enum {number}
 * @property {number} SETTLED=0 SETTLED value
 * @property {number} NEW=1 NEW value
 * @property {number} LEAVING=2 LEAVING value
 */
export const Standing = $root.Standing = (() => {
    const valuesById = $Object.create(null), values = $Object.create(valuesById);
    values[valuesById[0] = "SETTLED"] = 0;
    values[valuesById[1] = "NEW"] = 1;
    values[valuesById[2] = "LEAVING"] = 2;
    return values;
})();

export const Refusal = $root.Refusal = (() => {

    /**
     * Properties of a Refusal.
     * @typedef {Object} Refusal.$Properties
     * @property {number|null} [index] Refusal index
     * @property {Limit|null} [limit] Refusal limit
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Refusal.
     * @exports IRefusal
     * @interface IRefusal
     * @augments Refusal.$Properties
     * @deprecated Use Refusal.$Properties instead.
     */

    /**
     * Shape of a Refusal.
     * @typedef {Refusal.$Properties} Refusal.$Shape
     */

    /**
     * Constructs a new Refusal.
     * @exports Refusal
     * @classdesc Represents a Refusal.
     * @constructor
     * @param {Refusal.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Refusal = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Refusal index.
     * @member {number} index
     * @memberof Refusal
     * @instance
     */
    Refusal.prototype.index = 0;

    /**
     * Refusal limit.
     * @member {Limit} limit
     * @memberof Refusal
     * @instance
     */
    Refusal.prototype.limit = 0;

    /**
     * Encodes the specified Refusal message. Does not implicitly {@link Refusal.verify|verify} messages.
     * @function encode
     * @memberof Refusal
     * @static
     * @param {Refusal.$Properties} message Refusal message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Refusal.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.index != null && $Object.hasOwnProperty.call(message, "index") && message.index !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.index);
        if (message.limit != null && $Object.hasOwnProperty.call(message, "limit") && message.limit !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).int32(message.limit);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Refusal message from the specified reader or buffer.
     * @function decode
     * @memberof Refusal
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Refusal & Refusal.$Shape} Refusal
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Refusal.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Refusal();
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
                        message.index = value;
                    else
                        delete message.index;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.int32())
                        message.limit = value;
                    else
                        delete message.limit;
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

    return Refusal;
})();

/**
 * Limit enum.
 * @name Limit
 * @enum {number}
 * @property {number} STORED_BYTES=0 STORED_BYTES value
 * @property {number} KEY_BYTES=1 KEY_BYTES value
 * @property {number} KEY_VALUES=2 KEY_VALUES value
 */
export const Limit = $root.Limit = (() => {
    const valuesById = $Object.create(null), values = $Object.create(valuesById);
    values[valuesById[0] = "STORED_BYTES"] = 0;
    values[valuesById[1] = "KEY_BYTES"] = 1;
    values[valuesById[2] = "KEY_VALUES"] = 2;
    return values;
})();

export const KeyEntries = $root.KeyEntries = (() => {

    /**
     * Properties of a KeyEntries.
     * @typedef {Object} KeyEntries.$Properties
     * @property {Uint8Array|null} [position] KeyEntries position
     * @property {Array.<KeyEntry.$Properties>|null} [entries] KeyEntries entries
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a KeyEntries.
     * @exports IKeyEntries
     * @interface IKeyEntries
     * @augments KeyEntries.$Properties
     * @deprecated Use KeyEntries.$Properties instead.
     */

    /**
     * Shape of a KeyEntries.
     * @typedef {KeyEntries.$Properties} KeyEntries.$Shape
     */

    /**
     * Constructs a new KeyEntries.
     * @exports KeyEntries
     * @classdesc Represents a KeyEntries.
     * @constructor
     * @param {KeyEntries.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const KeyEntries = function (properties) {
        this.entries = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * KeyEntries position.
     * @member {Uint8Array} position
     * @memberof KeyEntries
     * @instance
     */
    KeyEntries.prototype.position = $util.newBuffer([]);

    /**
     * KeyEntries entries.
     * @member {Array.<KeyEntry.$Properties>} entries
     * @memberof KeyEntries
     * @instance
     */
    KeyEntries.prototype.entries = $util.emptyArray;

    /**
     * Encodes the specified KeyEntries message. Does not implicitly {@link KeyEntries.verify|verify} messages.
     * @function encode
     * @memberof KeyEntries
     * @static
     * @param {KeyEntries.$Properties} message KeyEntries message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    KeyEntries.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.position != null && $Object.hasOwnProperty.call(message, "position") && message.position.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.position);
        if (message.entries != null && message.entries.length)
            for (let i = 0; i < message.entries.length; ++i)
                $root.KeyEntry.encode(message.entries[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a KeyEntries message from the specified reader or buffer.
     * @function decode
     * @memberof KeyEntries
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {KeyEntries & KeyEntries.$Shape} KeyEntries
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    KeyEntries.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.KeyEntries();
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
                        message.position = value;
                    else
                        delete message.position;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if (!(message.entries && message.entries.length))
                        message.entries = [];
                    message.entries.push($root.KeyEntry.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return KeyEntries;
})();

export const KeyEntry = $root.KeyEntry = (() => {

    /**
     * Properties of a KeyEntry.
     * @typedef {Object} KeyEntry.$Properties
     * @property {Kind|null} [kind] KeyEntry kind
     * @property {Uint8Array|null} [writer] KeyEntry writer
     * @property {number|Long|null} [serial] KeyEntry serial
     * @property {number|null} [keepMs] KeyEntry keepMs
     * @property {number|null} [ageMs] KeyEntry ageMs
     * @property {Uint8Array|null} [digest] KeyEntry digest
     * @property {Uint8Array|null} [value] KeyEntry value
     * @property {number|null} [ttlMs] KeyEntry ttlMs
     * @property {boolean|null} [replaces] KeyEntry replaces
     * @property {Array.<KeyStamp.$Properties>|null} [follows] KeyEntry follows
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a KeyEntry.
     * @exports IKeyEntry
     * @interface IKeyEntry
     * @augments KeyEntry.$Properties
     * @deprecated Use KeyEntry.$Properties instead.
     */

    /**
     * Shape of a KeyEntry.
     * @typedef {KeyEntry.$Properties} KeyEntry.$Shape
     */

    /**
     * Constructs a new KeyEntry.
     * @exports KeyEntry
     * @classdesc Represents a KeyEntry.
     * @constructor
     * @param {KeyEntry.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const KeyEntry = function (properties) {
        this.follows = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * KeyEntry kind.
     * @member {Kind} kind
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.kind = 0;

    /**
     * KeyEntry writer.
     * @member {Uint8Array} writer
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.writer = $util.newBuffer([]);

    /**
     * KeyEntry serial.
     * @member {number|Long} serial
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.serial = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * KeyEntry keepMs.
     * @member {number} keepMs
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.keepMs = 0;

    /**
     * KeyEntry ageMs.
     * @member {number} ageMs
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.ageMs = 0;

    /**
     * KeyEntry digest.
     * @member {Uint8Array} digest
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.digest = $util.newBuffer([]);

    /**
     * KeyEntry value.
     * @member {Uint8Array} value
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.value = $util.newBuffer([]);

    /**
     * KeyEntry ttlMs.
     * @member {number} ttlMs
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.ttlMs = 0;

    /**
     * KeyEntry replaces.
     * @member {boolean} replaces
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.replaces = false;

    /**
     * KeyEntry follows.
     * @member {Array.<KeyStamp.$Properties>} follows
     * @memberof KeyEntry
     * @instance
     */
    KeyEntry.prototype.follows = $util.emptyArray;

    /**
     * Encodes the specified KeyEntry message. Does not implicitly {@link KeyEntry.verify|verify} messages.
     * @function encode
     * @memberof KeyEntry
     * @static
     * @param {KeyEntry.$Properties} message KeyEntry message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    KeyEntry.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.kind != null && $Object.hasOwnProperty.call(message, "kind") && message.kind !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).int32(message.kind);
        if (message.writer != null && $Object.hasOwnProperty.call(message, "writer") && message.writer.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.writer);
        if (message.serial != null && $Object.hasOwnProperty.call(message, "serial") && (typeof message.serial === "object" ? message.serial.low || message.serial.high : message.serial !== 0))
            writer.uint32(/* id 3, wireType 0 =*/24).uint64(message.serial);
        if (message.keepMs != null && $Object.hasOwnProperty.call(message, "keepMs") && message.keepMs !== 0)
            writer.uint32(/* id 4, wireType 0 =*/32).uint32(message.keepMs);
        if (message.ageMs != null && $Object.hasOwnProperty.call(message, "ageMs") && message.ageMs !== 0)
            writer.uint32(/* id 5, wireType 0 =*/40).uint32(message.ageMs);
        if (message.digest != null && $Object.hasOwnProperty.call(message, "digest") && message.digest.length)
            writer.uint32(/* id 6, wireType 2 =*/50).bytes(message.digest);
        if (message.value != null && $Object.hasOwnProperty.call(message, "value") && message.value.length)
            writer.uint32(/* id 7, wireType 2 =*/58).bytes(message.value);
        if (message.ttlMs != null && $Object.hasOwnProperty.call(message, "ttlMs") && message.ttlMs !== 0)
            writer.uint32(/* id 8, wireType 0 =*/64).uint32(message.ttlMs);
        if (message.replaces != null && $Object.hasOwnProperty.call(message, "replaces") && message.replaces !== false)
            writer.uint32(/* id 9, wireType 0 =*/72).bool(message.replaces);
        if (message.follows != null && message.follows.length)
            for (let i = 0; i < message.follows.length; ++i)
                $root.KeyStamp.encode(message.follows[i], writer.uint32(/* id 10, wireType 2 =*/82).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a KeyEntry message from the specified reader or buffer.
     * @function decode
     * @memberof KeyEntry
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {KeyEntry & KeyEntry.$Shape} KeyEntry
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    KeyEntry.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.KeyEntry();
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
                    if (value = reader.int32())
                        message.kind = value;
                    else
                        delete message.kind;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.writer = value;
                    else
                        delete message.writer;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.serial = value;
                    else
                        delete message.serial;
                    continue;
                }
            case 4: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.keepMs = value;
                    else
                        delete message.keepMs;
                    continue;
                }
            case 5: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.ageMs = value;
                    else
                        delete message.ageMs;
                    continue;
                }
            case 6: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.digest = value;
                    else
                        delete message.digest;
                    continue;
                }
            case 7: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.value = value;
                    else
                        delete message.value;
                    continue;
                }
            case 8: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.ttlMs = value;
                    else
                        delete message.ttlMs;
                    continue;
                }
            case 9: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.replaces = value;
                    else
                        delete message.replaces;
                    continue;
                }
            case 10: {
                    if (wireType !== 2)
                        break;
                    if (!(message.follows && message.follows.length))
                        message.follows = [];
                    message.follows.push($root.KeyStamp.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return KeyEntry;
})();

/**
 * Kind enum.
 * @name Kind
 * @enum {number}
 * @property {number} VALUE=0 VALUE value
 * @property {number} MARKER=1 MARKER value
 * @property {number} REMOVAL=2 REMOVAL value
 */
export const Kind = $root.Kind = (() => {
    const valuesById = $Object.create(null), values = $Object.create(valuesById);
    values[valuesById[0] = "VALUE"] = 0;
    values[valuesById[1] = "MARKER"] = 1;
    values[valuesById[2] = "REMOVAL"] = 2;
    return values;
})();

export const KeyStamp = $root.KeyStamp = (() => {

    /**
     * Properties of a KeyStamp.
     * @typedef {Object} KeyStamp.$Properties
     * @property {Uint8Array|null} [writer] KeyStamp writer
     * @property {number|Long|null} [serial] KeyStamp serial
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a KeyStamp.
     * @exports IKeyStamp
     * @interface IKeyStamp
     * @augments KeyStamp.$Properties
     * @deprecated Use KeyStamp.$Properties instead.
     */

    /**
     * Shape of a KeyStamp.
     * @typedef {KeyStamp.$Properties} KeyStamp.$Shape
     */

    /**
     * Constructs a new KeyStamp.
     * @exports KeyStamp
     * @classdesc Represents a KeyStamp.
     * @constructor
     * @param {KeyStamp.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const KeyStamp = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * KeyStamp writer.
     * @member {Uint8Array} writer
     * @memberof KeyStamp
     * @instance
     */
    KeyStamp.prototype.writer = $util.newBuffer([]);

    /**
     * KeyStamp serial.
     * @member {number|Long} serial
     * @memberof KeyStamp
     * @instance
     */
    KeyStamp.prototype.serial = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

    /**
     * Encodes the specified KeyStamp message. Does not implicitly {@link KeyStamp.verify|verify} messages.
     * @function encode
     * @memberof KeyStamp
     * @static
     * @param {KeyStamp.$Properties} message KeyStamp message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    KeyStamp.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.writer != null && $Object.hasOwnProperty.call(message, "writer") && message.writer.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.writer);
        if (message.serial != null && $Object.hasOwnProperty.call(message, "serial") && (typeof message.serial === "object" ? message.serial.low || message.serial.high : message.serial !== 0))
            writer.uint32(/* id 2, wireType 0 =*/16).uint64(message.serial);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a KeyStamp message from the specified reader or buffer.
     * @function decode
     * @memberof KeyStamp
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {KeyStamp & KeyStamp.$Shape} KeyStamp
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    KeyStamp.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.KeyStamp();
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
                        message.writer = value;
                    else
                        delete message.writer;
                    continue;
                }
            case 2: {
                    if (wireType !== 0)
                        break;
                    if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                        message.serial = value;
                    else
                        delete message.serial;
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

    return KeyStamp;
})();

export {
  $root as default
};
