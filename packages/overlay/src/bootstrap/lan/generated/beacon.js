/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["ariba_beacon"] || ($protobuf.roots["ariba_beacon"] = {});

export const Beacon = $root.Beacon = (() => {

    /**
     * Properties of a Beacon.
     * @typedef {Object} Beacon.$Properties
     * @property {Uint8Array|null} [tag] Beacon tag
     * @property {Question.$Properties|null} [question] Beacon question
     * @property {Answer.$Properties|null} [answer] Beacon answer
     * @property {Goodbye.$Properties|null} [goodbye] Beacon goodbye
     * @property {"question"|"answer"|"goodbye"} [content] Beacon content
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Beacon.
     * @exports IBeacon
     * @interface IBeacon
     * @augments Beacon.$Properties
     * @deprecated Use Beacon.$Properties instead.
     */

    /**
     * Narrowed shape of a Beacon.
     * @typedef {{
     *   tag?: Uint8Array|null;
     *   question?: Question.$Shape|null;
     *   answer?: Answer.$Shape|null;
     *   goodbye?: Goodbye.$Shape|null;
     *   $unknowns?: Array.<Uint8Array>;
     * } & (
     *   ({ content?: undefined; question?: null; answer?: null; goodbye?: null }|{ content?: "question"; question: Question.$Shape; answer?: null; goodbye?: null }|{ content?: "answer"; question?: null; answer: Answer.$Shape; goodbye?: null }|{ content?: "goodbye"; question?: null; answer?: null; goodbye: Goodbye.$Shape })
     * )} Beacon.$Shape
     */

    /**
     * Constructs a new Beacon.
     * @exports Beacon
     * @classdesc Represents a Beacon.
     * @constructor
     * @param {Beacon.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Beacon = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Beacon tag.
     * @member {Uint8Array} tag
     * @memberof Beacon
     * @instance
     */
    Beacon.prototype.tag = $util.newBuffer([]);

    /**
     * Beacon question.
     * @member {Question.$Properties|null|undefined} question
     * @memberof Beacon
     * @instance
     */
    Beacon.prototype.question = null;

    /**
     * Beacon answer.
     * @member {Answer.$Properties|null|undefined} answer
     * @memberof Beacon
     * @instance
     */
    Beacon.prototype.answer = null;

    /**
     * Beacon goodbye.
     * @member {Goodbye.$Properties|null|undefined} goodbye
     * @memberof Beacon
     * @instance
     */
    Beacon.prototype.goodbye = null;

    // OneOf field names bound to virtual getters and setters
    let $oneOfFields;

    /**
     * Beacon content.
     * @member {"question"|"answer"|"goodbye"|undefined} content
     * @memberof Beacon
     * @instance
     */
    $Object.defineProperty(Beacon.prototype, "content", {
        get: $util.oneOfGetter($oneOfFields = ["question", "answer", "goodbye"]),
        set: $util.oneOfSetter($oneOfFields)
    });

    /**
     * Encodes the specified Beacon message. Does not implicitly {@link Beacon.verify|verify} messages.
     * @function encode
     * @memberof Beacon
     * @static
     * @param {Beacon.$Properties} message Beacon message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Beacon.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.tag != null && $Object.hasOwnProperty.call(message, "tag") && message.tag.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.tag);
        if (message.question != null && $Object.hasOwnProperty.call(message, "question"))
            $root.Question.encode(message.question, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
        if (message.answer != null && $Object.hasOwnProperty.call(message, "answer"))
            $root.Answer.encode(message.answer, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
        if (message.goodbye != null && $Object.hasOwnProperty.call(message, "goodbye"))
            $root.Goodbye.encode(message.goodbye, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Beacon message from the specified reader or buffer.
     * @function decode
     * @memberof Beacon
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Beacon & Beacon.$Shape} Beacon
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Beacon.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Beacon();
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
                        message.tag = value;
                    else
                        delete message.tag;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    message.question = $root.Question.decode(reader, reader.size(), $undefined, _depth + 1, message.question);
                    message.content = "question";
                    continue;
                }
            case 3: {
                    if (wireType !== 2)
                        break;
                    message.answer = $root.Answer.decode(reader, reader.size(), $undefined, _depth + 1, message.answer);
                    message.content = "answer";
                    continue;
                }
            case 4: {
                    if (wireType !== 2)
                        break;
                    message.goodbye = $root.Goodbye.decode(reader, reader.size(), $undefined, _depth + 1, message.goodbye);
                    message.content = "goodbye";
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

    return Beacon;
})();

export const Question = $root.Question = (() => {

    /**
     * Properties of a Question.
     * @typedef {Object} Question.$Properties
     * @property {boolean|null} [everyone] Question everyone
     * @property {Uint8Array|null} [padding] Question padding
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Question.
     * @exports IQuestion
     * @interface IQuestion
     * @augments Question.$Properties
     * @deprecated Use Question.$Properties instead.
     */

    /**
     * Shape of a Question.
     * @typedef {Question.$Properties} Question.$Shape
     */

    /**
     * Constructs a new Question.
     * @exports Question
     * @classdesc Represents a Question.
     * @constructor
     * @param {Question.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Question = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Question everyone.
     * @member {boolean} everyone
     * @memberof Question
     * @instance
     */
    Question.prototype.everyone = false;

    /**
     * Question padding.
     * @member {Uint8Array} padding
     * @memberof Question
     * @instance
     */
    Question.prototype.padding = $util.newBuffer([]);

    /**
     * Encodes the specified Question message. Does not implicitly {@link Question.verify|verify} messages.
     * @function encode
     * @memberof Question
     * @static
     * @param {Question.$Properties} message Question message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Question.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.everyone != null && $Object.hasOwnProperty.call(message, "everyone") && message.everyone !== false)
            writer.uint32(/* id 1, wireType 0 =*/8).bool(message.everyone);
        if (message.padding != null && $Object.hasOwnProperty.call(message, "padding") && message.padding.length)
            writer.uint32(/* id 2, wireType 2 =*/18).bytes(message.padding);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Question message from the specified reader or buffer.
     * @function decode
     * @memberof Question
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Question & Question.$Shape} Question
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Question.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Question();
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
                    if (value = reader.bool())
                        message.everyone = value;
                    else
                        delete message.everyone;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if ((value = reader.bytes()).length)
                        message.padding = value;
                    else
                        delete message.padding;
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

    return Question;
})();

export const Answer = $root.Answer = (() => {

    /**
     * Properties of an Answer.
     * @typedef {Object} Answer.$Properties
     * @property {Uint8Array|null} [run] Answer run
     * @property {Array.<Port.$Properties>|null} [ports] Answer ports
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
        this.ports = [];
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Answer run.
     * @member {Uint8Array} run
     * @memberof Answer
     * @instance
     */
    Answer.prototype.run = $util.newBuffer([]);

    /**
     * Answer ports.
     * @member {Array.<Port.$Properties>} ports
     * @memberof Answer
     * @instance
     */
    Answer.prototype.ports = $util.emptyArray;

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
        if (message.run != null && $Object.hasOwnProperty.call(message, "run") && message.run.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.run);
        if (message.ports != null && message.ports.length)
            for (let i = 0; i < message.ports.length; ++i)
                $root.Port.encode(message.ports[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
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
                        message.run = value;
                    else
                        delete message.run;
                    continue;
                }
            case 2: {
                    if (wireType !== 2)
                        break;
                    if (!(message.ports && message.ports.length))
                        message.ports = [];
                    message.ports.push($root.Port.decode(reader, reader.size(), $undefined, _depth + 1));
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

export const Port = $root.Port = (() => {

    /**
     * Properties of a Port.
     * @typedef {Object} Port.$Properties
     * @property {string|null} [category] Port category
     * @property {number|null} [port] Port port
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */

    /**
     * Properties of a Port.
     * @exports IPort
     * @interface IPort
     * @augments Port.$Properties
     * @deprecated Use Port.$Properties instead.
     */

    /**
     * Shape of a Port.
     * @typedef {Port.$Properties} Port.$Shape
     */

    /**
     * Constructs a new Port.
     * @exports Port
     * @classdesc Represents a Port.
     * @constructor
     * @param {Port.$Properties=} [properties] Properties to set
     * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
     */
    const Port = function (properties) {
        if (properties)
            for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                if (properties[keys[i]] != null && keys[i] !== "__proto__")
                    this[keys[i]] = properties[keys[i]];
    };

    /**
     * Port category.
     * @member {string} category
     * @memberof Port
     * @instance
     */
    Port.prototype.category = "";

    /**
     * Port port.
     * @member {number} port
     * @memberof Port
     * @instance
     */
    Port.prototype.port = 0;

    /**
     * Encodes the specified Port message. Does not implicitly {@link Port.verify|verify} messages.
     * @function encode
     * @memberof Port
     * @static
     * @param {Port.$Properties} message Port message or plain object to encode
     * @param {$protobuf.Writer} [writer] Writer to encode to
     * @returns {$protobuf.Writer} Writer
     */
    Port.encode = function (message, writer, _depth) {
        if (!writer)
            writer = $Writer.create();
        if (_depth === $undefined)
            _depth = 0;
        if (_depth > $util.recursionLimit)
            throw $Error("max depth exceeded");
        if (message.category != null && $Object.hasOwnProperty.call(message, "category") && message.category !== "")
            writer.uint32(/* id 1, wireType 2 =*/10).string(message.category);
        if (message.port != null && $Object.hasOwnProperty.call(message, "port") && message.port !== 0)
            writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.port);
        if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
            for (let i = 0; i < message.$unknowns.length; ++i)
                writer.raw(message.$unknowns[i]);
        return writer;
    };

    /**
     * Decodes a Port message from the specified reader or buffer.
     * @function decode
     * @memberof Port
     * @static
     * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
     * @param {number} [length] Message length if known beforehand
     * @returns {Port & Port.$Shape} Port
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    Port.decode = function (reader, length, _end, _depth, _target) {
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
        message = _target || new $root.Port();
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
                    if (wireType !== 0)
                        break;
                    if (value = reader.uint32())
                        message.port = value;
                    else
                        delete message.port;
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

    return Port;
})();

export const Goodbye = $root.Goodbye = (() => {

    /**
     * Properties of a Goodbye.
     * @typedef {Object} Goodbye.$Properties
     * @property {Uint8Array|null} [run] Goodbye run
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
     * Goodbye run.
     * @member {Uint8Array} run
     * @memberof Goodbye
     * @instance
     */
    Goodbye.prototype.run = $util.newBuffer([]);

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
        if (message.run != null && $Object.hasOwnProperty.call(message, "run") && message.run.length)
            writer.uint32(/* id 1, wireType 2 =*/10).bytes(message.run);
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
                    if ((value = reader.bytes()).length)
                        message.run = value;
                    else
                        delete message.run;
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

export {
  $root as default
};
