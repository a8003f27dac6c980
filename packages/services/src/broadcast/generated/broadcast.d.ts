import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a Supply.
 * @deprecated Use Supply.$Properties instead.
 */
export interface ISupply extends Supply.$Properties {
}

/** Represents a Supply. */
export class Supply {

    /**
     * Constructs a new Supply.
     * @param [properties] Properties to set
     */
    constructor(properties?: Supply.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Supply clockMs. */
    clockMs: (number|Long);

    /** Supply offers. */
    offers: Offer.$Properties[];

    /** Supply answers. */
    answers: Answer.$Properties[];

    /**
     * Encodes the specified Supply message. Does not implicitly {@link Supply.verify|verify} messages.
     * @param message Supply message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Supply.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Supply message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Supply & Supply.$Shape} Supply
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Supply & Supply.$Shape;
}

export namespace Supply {

    /** Properties of a Supply. */
    interface $Properties {

        /** Supply clockMs */
        clockMs?: (number|Long|null);

        /** Supply offers */
        offers?: (Offer.$Properties[]|null);

        /** Supply answers */
        answers?: (Answer.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Supply. */
    type $Shape = Supply.$Properties;
}

/**
 * Properties of a Demand.
 * @deprecated Use Demand.$Properties instead.
 */
export interface IDemand extends Demand.$Properties {
}

/** Represents a Demand. */
export class Demand {

    /**
     * Constructs a new Demand.
     * @param [properties] Properties to set
     */
    constructor(properties?: Demand.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Demand settled. */
    settled: (number|Long);

    /** Demand wanted. */
    wanted: (number|Long)[];

    /**
     * Encodes the specified Demand message. Does not implicitly {@link Demand.verify|verify} messages.
     * @param message Demand message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Demand.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Demand message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Demand & Demand.$Shape} Demand
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Demand & Demand.$Shape;
}

export namespace Demand {

    /** Properties of a Demand. */
    interface $Properties {

        /** Demand settled */
        settled?: (number|Long|null);

        /** Demand wanted */
        wanted?: ((number|Long)[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Demand. */
    type $Shape = Demand.$Properties;
}

/**
 * Properties of an Offer.
 * @deprecated Use Offer.$Properties instead.
 */
export interface IOffer extends Offer.$Properties {
}

/** Represents an Offer. */
export class Offer {

    /**
     * Constructs a new Offer.
     * @param [properties] Properties to set
     */
    constructor(properties?: Offer.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Offer run. */
    run: Uint8Array;

    /** Offer number. */
    number: (number|Long);

    /** Offer size. */
    size: number;

    /** Offer copy. */
    copy?: (Copy.$Properties|null);

    /**
     * Encodes the specified Offer message. Does not implicitly {@link Offer.verify|verify} messages.
     * @param message Offer message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Offer.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Offer message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Offer & Offer.$Shape} Offer
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Offer & Offer.$Shape;
}

export namespace Offer {

    /** Properties of an Offer. */
    interface $Properties {

        /** Offer run */
        run?: (Uint8Array|null);

        /** Offer number */
        number?: (number|Long|null);

        /** Offer size */
        size?: (number|null);

        /** Offer copy */
        copy?: (Copy.$Properties|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Offer. */
    type $Shape = Offer.$Properties;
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

    /** Answer offer. */
    offer: (number|Long);

    /** Answer copy. */
    copy?: (Copy.$Properties|null);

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

        /** Answer offer */
        offer?: (number|Long|null);

        /** Answer copy */
        copy?: (Copy.$Properties|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Answer. */
    type $Shape = Answer.$Properties;
}

/**
 * Properties of a Copy.
 * @deprecated Use Copy.$Properties instead.
 */
export interface ICopy extends Copy.$Properties {
}

/** Represents a Copy. */
export class Copy {

    /**
     * Constructs a new Copy.
     * @param [properties] Properties to set
     */
    constructor(properties?: Copy.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Copy batch. */
    batch: Uint8Array;

    /** Copy signature. */
    signature: Uint8Array;

    /** Copy ageMs. */
    ageMs: (number|Long);

    /**
     * Encodes the specified Copy message. Does not implicitly {@link Copy.verify|verify} messages.
     * @param message Copy message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Copy.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Copy message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Copy & Copy.$Shape} Copy
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Copy & Copy.$Shape;
}

export namespace Copy {

    /** Properties of a Copy. */
    interface $Properties {

        /** Copy batch */
        batch?: (Uint8Array|null);

        /** Copy signature */
        signature?: (Uint8Array|null);

        /** Copy ageMs */
        ageMs?: (number|Long|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Copy. */
    type $Shape = Copy.$Properties;
}

/**
 * Properties of a Batch.
 * @deprecated Use Batch.$Properties instead.
 */
export interface IBatch extends Batch.$Properties {
}

/** Represents a Batch. */
export class Batch {

    /**
     * Constructs a new Batch.
     * @param [properties] Properties to set
     */
    constructor(properties?: Batch.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Batch record. */
    record: Uint8Array;

    /** Batch number. */
    number: (number|Long);

    /** Batch pauseMs. */
    pauseMs: (number|Long);

    /** Batch content. */
    content: Uint8Array;

    /**
     * Encodes the specified Batch message. Does not implicitly {@link Batch.verify|verify} messages.
     * @param message Batch message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Batch.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Batch message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Batch & Batch.$Shape} Batch
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Batch & Batch.$Shape;
}

export namespace Batch {

    /** Properties of a Batch. */
    interface $Properties {

        /** Batch record */
        record?: (Uint8Array|null);

        /** Batch number */
        number?: (number|Long|null);

        /** Batch pauseMs */
        pauseMs?: (number|Long|null);

        /** Batch content */
        content?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Batch. */
    type $Shape = Batch.$Properties;
}

/**
 * Properties of a Content.
 * @deprecated Use Content.$Properties instead.
 */
export interface IContent extends Content.$Properties {
}

/** Represents a Content. */
export class Content {

    /**
     * Constructs a new Content.
     * @param [properties] Properties to set
     */
    constructor(properties?: Content.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Content parts. */
    parts: Part.$Properties[];

    /**
     * Encodes the specified Content message. Does not implicitly {@link Content.verify|verify} messages.
     * @param message Content message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Content.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Content message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Content & Content.$Shape} Content
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Content & Content.$Shape;
}

export namespace Content {

    /** Properties of a Content. */
    interface $Properties {

        /** Content parts */
        parts?: (Part.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Content. */
    type $Shape = Content.$Properties;
}

/**
 * Properties of a Part.
 * @deprecated Use Part.$Properties instead.
 */
export interface IPart extends Part.$Properties {
}

/** Represents a Part. */
export class Part {

    /**
     * Constructs a new Part.
     * @param [properties] Properties to set
     */
    constructor(properties?: Part.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Part service. */
    service: number;

    /** Part payload. */
    payload: Uint8Array;

    /** Part before. */
    before: (number|Long);

    /** Part after. */
    after: (number|Long);

    /**
     * Encodes the specified Part message. Does not implicitly {@link Part.verify|verify} messages.
     * @param message Part message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Part.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Part message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Part & Part.$Shape} Part
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Part & Part.$Shape;
}

export namespace Part {

    /** Properties of a Part. */
    interface $Properties {

        /** Part service */
        service?: (number|null);

        /** Part payload */
        payload?: (Uint8Array|null);

        /** Part before */
        before?: (number|Long|null);

        /** Part after */
        after?: (number|Long|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Part. */
    type $Shape = Part.$Properties;
}
