/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_pingpong"] || ($protobuf.roots["ariba_pingpong"] = {});

export const PingPongMessage = $root.PingPongMessage = (() => {

    /**
     * Properties of a PingPongMessage.
     * @typedef {Object} PingPongMessage.$Properties
     * @property {PingPongMessage.Kind|null} [kind] PingPongMessage kind
     * @property {number|null} [sentAtMs] PingPongMessage sentAtMs
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a PingPongMessage.
     * @exports IPingPongMessage
     * @interface IPingPongMessage
     * @augments PingPongMessage.$Properties
     * @deprecated Use PingPongMessage.$Properties instead.
     */

    /**
     * Shape of a PingPongMessage.
     * @typedef {PingPongMessage.$Properties} PingPongMessage.$Shape
     */

    /**
     * Constructs a new PingPongMessage.
     * @exports PingPongMessage
     * @classdesc Represents a PingPongMessage.
     * @constructor
     * @param {PingPongMessage.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const PingPongMessage = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * PingPongMessage kind.
     * @member {PingPongMessage.Kind} kind
     * @memberof PingPongMessage
     * @instance
     */
    PingPongMessage.prototype.kind = 0;

    /**
     * PingPongMessage sentAtMs.
     * @member {number} sentAtMs
     * @memberof PingPongMessage
     * @instance
     */
    PingPongMessage.prototype.sentAtMs = 0;

    /**
     * Encodes the specified PingPongMessage message. Does not implicitly {@link PingPongMessage.verify|verify} messages.
     * @function encode
     * @memberof PingPongMessage
     * @static
     * @param {PingPongMessage.$Properties} message PingPongMessage message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    PingPongMessage.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.kind != null && $Object.hasOwnProperty.call(message, "kind") && message.kind !== 0)
            writer.uint32(/* id 1, wireType 0 =*/8).int32(message.kind);
        if (message.sentAtMs != null && $Object.hasOwnProperty.call(message, "sentAtMs") && !$Object.is(message.sentAtMs, 0))
            writer.uint32(/* id 2, wireType 1 =*/17).double(message.sentAtMs);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a PingPongMessage message from the specified reader or buffer.
     * @function decode
     * @memberof PingPongMessage
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {PingPongMessage & PingPongMessage.$Shape} PingPongMessage
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    PingPongMessage.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.PingPongMessage();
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
                    if (wireType !== 1)
                        break;
                    if (!$Object.is(value = reader.double(), 0))
                        message.sentAtMs = value;
                    else
                        delete message.sentAtMs;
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

    /**
     * Kind enum.
     * @name PingPongMessage.Kind
     * @enum {number}
     * @property {number} PING=0 PING value
     * @property {number} PONG=1 PONG value
     */
    PingPongMessage.Kind = (function() {
        const valuesById = $Object.create(null), values = $Object.create(valuesById);
        values[valuesById[0] = "PING"] = 0;
        values[valuesById[1] = "PONG"] = 1;
        return values;
    })();

    return PingPongMessage;
})();

export {
  $root as default
};
