/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_onehop"] || ($protobuf.roots["ariba_onehop"] = {});

export const Gossip = $root.Gossip = (() => {

    /**
     * Properties of a Gossip.
     * @typedef {Object} Gossip.$Properties
     * @property {Summary.$Properties|null} [summary] Gossip summary
     * @property {Array.<Update.$Properties>|null} [updates] Gossip updates
     * @property {boolean|null} [synced] Gossip synced
     * @property {Bypass.$Properties|null} [bypass] Gossip bypass
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Gossip.
     * @exports IGossip
     * @interface IGossip
     * @augments Gossip.$Properties
     * @deprecated Use Gossip.$Properties instead.
     */

    /**
     * Shape of a Gossip.
     * @typedef {Gossip.$Properties} Gossip.$Shape
     */

    /**
     * Constructs a new Gossip.
     * @exports Gossip
     * @classdesc Represents a Gossip.
     * @constructor
     * @param {Gossip.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Gossip = function (properties) {
        this.updates = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Gossip summary.
     * @member {Summary.$Properties|null|undefined} summary
     * @memberof Gossip
     * @instance
     */
    Gossip.prototype.summary = null;

    /**
     * Gossip updates.
     * @member {Array.<Update.$Properties>} updates
     * @memberof Gossip
     * @instance
     */
    Gossip.prototype.updates = $util.emptyArray;

    /**
     * Gossip synced.
     * @member {boolean} synced
     * @memberof Gossip
     * @instance
     */
    Gossip.prototype.synced = false;

    /**
     * Gossip bypass.
     * @member {Bypass.$Properties|null|undefined} bypass
     * @memberof Gossip
     * @instance
     */
    Gossip.prototype.bypass = null;

    /**
     * Encodes the specified Gossip message. Does not implicitly {@link Gossip.verify|verify} messages.
     * @function encode
     * @memberof Gossip
     * @static
     * @param {Gossip.$Properties} message Gossip message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Gossip.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.summary != null && $Object.hasOwnProperty.call(message, "summary"))
            $root.Summary.encode(message.summary, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.updates != null && message.updates.length)
            for (let i = 0; i < message.updates.length; ++i)
                $root.Update.encode(message.updates[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.synced != null && $Object.hasOwnProperty.call(message, "synced") && message.synced !== false)
            writer.uint32(/* id 3, wireType 0 =*/24).bool(message.synced);
        if (message.bypass != null && $Object.hasOwnProperty.call(message, "bypass"))
            $root.Bypass.encode(message.bypass, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Gossip message from the specified reader or buffer.
     * @function decode
     * @memberof Gossip
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Gossip & Gossip.$Shape} Gossip
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Gossip.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Gossip();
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
                    message.summary = $root.Summary.decode(reader, reader.size(), $undefined, _depth + 1, message.summary);
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if (!(message.updates && message.updates.length))
                        message.updates = [];
                    message.updates.push($root.Update.decode(reader, reader.size(), $undefined, _depth + 1));
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.bool())
                        message.synced = value;
                    else
                        delete message.synced;
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.bypass = $root.Bypass.decode(reader, reader.size(), $undefined, _depth + 1, message.bypass);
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

    return Gossip;
})();

/**
 * Status enum.
 * @name Status
 * @enum {number}
 * @property {number} ALIVE=0 ALIVE value
 * @property {number} SUSPECT=1 SUSPECT value
 * @property {number} LEFT=2 LEFT value
 */
export const Status = $root.Status = (() => {
    const valuesById = $Object.create(null), values = $Object.create(valuesById);
    values[valuesById[0] = "ALIVE"] = 0;
    values[valuesById[1] = "SUSPECT"] = 1;
    values[valuesById[2] = "LEFT"] = 2;
    return values;
})();

export const Summary = $root.Summary = (() => {

    /**
     * Properties of a Summary.
     * @typedef {Object} Summary.$Properties
     * @property {Array.<Update.$Properties>|null} [members] Summary members
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Summary.
     * @exports ISummary
     * @interface ISummary
     * @augments Summary.$Properties
     * @deprecated Use Summary.$Properties instead.
     */

    /**
     * Shape of a Summary.
     * @typedef {Summary.$Properties} Summary.$Shape
     */

    /**
     * Constructs a new Summary.
     * @exports Summary
     * @classdesc Represents a Summary.
     * @constructor
     * @param {Summary.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Summary = function (properties) {
        this.members = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Summary members.
     * @member {Array.<Update.$Properties>} members
     * @memberof Summary
     * @instance
     */
    Summary.prototype.members = $util.emptyArray;

    /**
     * Encodes the specified Summary message. Does not implicitly {@link Summary.verify|verify} messages.
     * @function encode
     * @memberof Summary
     * @static
     * @param {Summary.$Properties} message Summary message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Summary.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.members != null && message.members.length)
            for (let i = 0; i < message.members.length; ++i)
                $root.Update.encode(message.members[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Summary message from the specified reader or buffer.
     * @function decode
     * @memberof Summary
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Summary & Summary.$Shape} Summary
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Summary.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Summary();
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
                    if (!(message.members && message.members.length))
                        message.members = [];
                    message.members.push($root.Update.decode(reader, reader.size(), $undefined, _depth + 1));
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

    return Summary;
})();

export const Update = $root.Update = (() => {

    /**
     * Properties of an Update.
     * @typedef {Object} Update.$Properties
     * @property {Uint8Array|null} [run] Update run
     * @property {number|null} [sequence] Update sequence
     * @property {Status|null} [status] Update status
     * @property {Uint8Array|null} [record] Update record
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of an Update.
     * @exports IUpdate
     * @interface IUpdate
     * @augments Update.$Properties
     * @deprecated Use Update.$Properties instead.
     */

    /**
     * Shape of an Update.
     * @typedef {Update.$Properties} Update.$Shape
     */

    /**
     * Constructs a new Update.
     * @exports Update
     * @classdesc Represents an Update.
     * @constructor
     * @param {Update.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Update = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Update run.
     * @member {Uint8Array} run
     * @memberof Update
     * @instance
     */
    Update.prototype.run = $util.newBuffer([]);

    /**
     * Update sequence.
     * @member {number} sequence
     * @memberof Update
     * @instance
     */
    Update.prototype.sequence = 0;

    /**
     * Update status.
     * @member {Status} status
     * @memberof Update
     * @instance
     */
    Update.prototype.status = 0;

    /**
     * Update record.
     * @member {Uint8Array} record
     * @memberof Update
     * @instance
     */
    Update.prototype.record = $util.newBuffer([]);

    /**
     * Encodes the specified Update message. Does not implicitly {@link Update.verify|verify} messages.
     * @function encode
     * @memberof Update
     * @static
     * @param {Update.$Properties} message Update message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Update.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.run != null && $Object.hasOwnProperty.call(message, "run") && message.run.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.run);
        if (message.sequence != null && $Object.hasOwnProperty.call(message, "sequence") && message.sequence !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.sequence);
        if (message.status != null && $Object.hasOwnProperty.call(message, "status") && message.status !== 0)
            writer.uint32(/* id 3, wireType 0 =*/24).int32(message.status);
        if (message.record != null && $Object.hasOwnProperty.call(message, "record") && message.record.length)
            writer.uint32(/* id 4, wireType 2 =*/34).bytes(message.record);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes an Update message from the specified reader or buffer.
     * @function decode
     * @memberof Update
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Update & Update.$Shape} Update
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Update.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Update();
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
                    if (value = reader.uint32())
                        message.sequence = value;
                    else
                        delete message.sequence;
                    continue;
                }
            case 3: {
                    if (wireType !== 0)
                        break;
                    if (value = reader.int32())
                        message.status = value;
                    else
                        delete message.status;
                    continue;
                }
            case 4: {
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

    return Update;
})();

export const Bypass = $root.Bypass = (() => {

    /**
     * Properties of a Bypass.
     * @typedef {Object} Bypass.$Properties
     * @property {Uint8Array|null} [origin] Bypass origin
     * @property {Uint8Array|null} [target] Bypass target
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Bypass.
     * @exports IBypass
     * @interface IBypass
     * @augments Bypass.$Properties
     * @deprecated Use Bypass.$Properties instead.
     */

    /**
     * Shape of a Bypass.
     * @typedef {Bypass.$Properties} Bypass.$Shape
     */

    /**
     * Constructs a new Bypass.
     * @exports Bypass
     * @classdesc Represents a Bypass.
     * @constructor
     * @param {Bypass.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Bypass = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Bypass origin.
     * @member {Uint8Array} origin
     * @memberof Bypass
     * @instance
     */
    Bypass.prototype.origin = $util.newBuffer([]);

    /**
     * Bypass target.
     * @member {Uint8Array} target
     * @memberof Bypass
     * @instance
     */
    Bypass.prototype.target = $util.newBuffer([]);

    /**
     * Encodes the specified Bypass message. Does not implicitly {@link Bypass.verify|verify} messages.
     * @function encode
     * @memberof Bypass
     * @static
     * @param {Bypass.$Properties} message Bypass message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Bypass.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.origin != null && $Object.hasOwnProperty.call(message, "origin") && message.origin.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.origin);
        if (message.target != null && $Object.hasOwnProperty.call(message, "target") && message.target.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.target);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Bypass message from the specified reader or buffer.
     * @function decode
     * @memberof Bypass
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Bypass & Bypass.$Shape} Bypass
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Bypass.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Bypass();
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
                        message.origin = value;
                    else
                        delete message.origin;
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

    return Bypass;
})();

export {
  $root as default
};
