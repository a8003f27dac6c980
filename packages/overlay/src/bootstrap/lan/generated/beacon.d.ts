import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a Beacon.
 * @deprecated Use Beacon.$Properties instead.
 */
export interface IBeacon extends Beacon.$Properties {
}

/** Represents a Beacon. */
export class Beacon {

    /**
     * Constructs a new Beacon.
     * @param [properties] Properties to set
     */
    constructor(properties?: Beacon.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Beacon tag. */
    tag: Uint8Array;

    /** Beacon question. */
    question?: (Question.$Properties|null);

    /** Beacon answer. */
    answer?: (Answer.$Properties|null);

    /** Beacon goodbye. */
    goodbye?: (Goodbye.$Properties|null);

    /** Beacon content. */
    content?: ("question"|"answer"|"goodbye");

    /**
     * Encodes the specified Beacon message. Does not implicitly {@link Beacon.verify|verify} messages.
     * @param message Beacon message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Beacon.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Beacon message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Beacon & Beacon.$Shape} Beacon
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Beacon & Beacon.$Shape;
}

export namespace Beacon {

    /** Properties of a Beacon. */
    interface $Properties {

        /** Beacon tag */
        tag?: (Uint8Array|null);

        /** Beacon question */
        question?: (Question.$Properties|null);

        /** Beacon answer */
        answer?: (Answer.$Properties|null);

        /** Beacon goodbye */
        goodbye?: (Goodbye.$Properties|null);

        /** Beacon content */
        content?: ("question"|"answer"|"goodbye");

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Narrowed shape of a Beacon. */
    type $Shape = {
      tag?: Uint8Array|null;
      question?: Question.$Shape|null;
      answer?: Answer.$Shape|null;
      goodbye?: Goodbye.$Shape|null;
      $unknowns?: Uint8Array[];
    } & (
      ({ content?: undefined; question?: null; answer?: null; goodbye?: null }|{ content?: "question"; question: Question.$Shape; answer?: null; goodbye?: null }|{ content?: "answer"; question?: null; answer: Answer.$Shape; goodbye?: null }|{ content?: "goodbye"; question?: null; answer?: null; goodbye: Goodbye.$Shape })
    );
}

/**
 * Properties of a Question.
 * @deprecated Use Question.$Properties instead.
 */
export interface IQuestion extends Question.$Properties {
}

/** Represents a Question. */
export class Question {

    /**
     * Constructs a new Question.
     * @param [properties] Properties to set
     */
    constructor(properties?: Question.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Question everyone. */
    everyone: boolean;

    /** Question padding. */
    padding: Uint8Array;

    /**
     * Encodes the specified Question message. Does not implicitly {@link Question.verify|verify} messages.
     * @param message Question message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Question.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Question message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Question & Question.$Shape} Question
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Question & Question.$Shape;
}

export namespace Question {

    /** Properties of a Question. */
    interface $Properties {

        /** Question everyone */
        everyone?: (boolean|null);

        /** Question padding */
        padding?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Question. */
    type $Shape = Question.$Properties;
}

/**
 * Properties of an Answer.
 * @deprecated Use Answer.$Properties instead.
 */
export interface IAnswer extends Answer.$Properties {
}

/** Represents an Answer. */
export class Answer {

    /**
     * Constructs a new Answer.
     * @param [properties] Properties to set
     */
    constructor(properties?: Answer.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Answer run. */
    run: Uint8Array;

    /** Answer ports. */
    ports: Port.$Properties[];

    /**
     * Encodes the specified Answer message. Does not implicitly {@link Answer.verify|verify} messages.
     * @param message Answer message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Answer.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Answer message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Answer & Answer.$Shape} Answer
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Answer & Answer.$Shape;
}

export namespace Answer {

    /** Properties of an Answer. */
    interface $Properties {

        /** Answer run */
        run?: (Uint8Array|null);

        /** Answer ports */
        ports?: (Port.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Answer. */
    type $Shape = Answer.$Properties;
}

/**
 * Properties of a Port.
 * @deprecated Use Port.$Properties instead.
 */
export interface IPort extends Port.$Properties {
}

/** Represents a Port. */
export class Port {

    /**
     * Constructs a new Port.
     * @param [properties] Properties to set
     */
    constructor(properties?: Port.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Port category. */
    category: string;

    /** Port port. */
    port: number;

    /**
     * Encodes the specified Port message. Does not implicitly {@link Port.verify|verify} messages.
     * @param message Port message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Port.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Port message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Port & Port.$Shape} Port
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Port & Port.$Shape;
}

export namespace Port {

    /** Properties of a Port. */
    interface $Properties {

        /** Port category */
        category?: (string|null);

        /** Port port */
        port?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Port. */
    type $Shape = Port.$Properties;
}

/**
 * Properties of a Goodbye.
 * @deprecated Use Goodbye.$Properties instead.
 */
export interface IGoodbye extends Goodbye.$Properties {
}

/** Represents a Goodbye. */
export class Goodbye {

    /**
     * Constructs a new Goodbye.
     * @param [properties] Properties to set
     */
    constructor(properties?: Goodbye.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Goodbye run. */
    run: Uint8Array;

    /**
     * Encodes the specified Goodbye message. Does not implicitly {@link Goodbye.verify|verify} messages.
     * @param message Goodbye message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Goodbye.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Goodbye message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Goodbye & Goodbye.$Shape} Goodbye
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Goodbye & Goodbye.$Shape;
}

export namespace Goodbye {

    /** Properties of a Goodbye. */
    interface $Properties {

        /** Goodbye run */
        run?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Goodbye. */
    type $Shape = Goodbye.$Properties;
}
