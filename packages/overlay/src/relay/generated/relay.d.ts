import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of an Extend.
 * @deprecated Use Extend.$Properties instead.
 */
export interface IExtend extends Extend.$Properties {
}

/** Represents an Extend. */
export class Extend {

    /**
     * Constructs a new Extend.
     * @param [properties] Properties to set
     */
    constructor(properties?: Extend.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Extend route. */
    route: Uint8Array[];

    /** Extend scope. */
    scope: number;

    /**
     * Encodes the specified Extend message. Does not implicitly {@link Extend.verify|verify} messages.
     * @param message Extend message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Extend.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Extend message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Extend & Extend.$Shape} Extend
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Extend & Extend.$Shape;
}

export namespace Extend {

    /** Properties of an Extend. */
    interface $Properties {

        /** Extend route */
        route?: (Uint8Array[]|null);

        /** Extend scope */
        scope?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Extend. */
    type $Shape = Extend.$Properties;
}

/**
 * Properties of a Ready.
 * @deprecated Use Ready.$Properties instead.
 */
export interface IReady extends Ready.$Properties {
}

/** Represents a Ready. */
export class Ready {

    /**
     * Constructs a new Ready.
     * @param [properties] Properties to set
     */
    constructor(properties?: Ready.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Ready scope. */
    scope: number;

    /**
     * Encodes the specified Ready message. Does not implicitly {@link Ready.verify|verify} messages.
     * @param message Ready message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Ready.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Ready message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Ready & Ready.$Shape} Ready
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Ready & Ready.$Shape;
}

export namespace Ready {

    /** Properties of a Ready. */
    interface $Properties {

        /** Ready scope */
        scope?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Ready. */
    type $Shape = Ready.$Properties;
}

/**
 * Properties of a RouteMessage.
 * @deprecated Use RouteMessage.$Properties instead.
 */
export interface IRouteMessage extends RouteMessage.$Properties {
}

/** Represents a RouteMessage. */
export class RouteMessage {

    /**
     * Constructs a new RouteMessage.
     * @param [properties] Properties to set
     */
    constructor(properties?: RouteMessage.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** RouteMessage query. */
    query?: (Query.$Properties|null);

    /** RouteMessage answer. */
    answer?: (Answer.$Properties|null);

    /** RouteMessage kind. */
    kind?: ("query"|"answer");

    /**
     * Encodes the specified RouteMessage message. Does not implicitly {@link RouteMessage.verify|verify} messages.
     * @param message RouteMessage message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: RouteMessage.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a RouteMessage message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {RouteMessage & RouteMessage.$Shape} RouteMessage
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): RouteMessage & RouteMessage.$Shape;
}

export namespace RouteMessage {

    /** Properties of a RouteMessage. */
    interface $Properties {

        /** RouteMessage query */
        query?: (Query.$Properties|null);

        /** RouteMessage answer */
        answer?: (Answer.$Properties|null);

        /** RouteMessage kind */
        kind?: ("query"|"answer");

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Narrowed shape of a RouteMessage. */
    type $Shape = {
      query?: Query.$Shape|null;
      answer?: Answer.$Shape|null;
      $unknowns?: Uint8Array[];
    } & (
      ({ kind?: undefined; query?: null; answer?: null }|{ kind?: "query"; query: Query.$Shape; answer?: null }|{ kind?: "answer"; query?: null; answer: Answer.$Shape })
    );
}

/**
 * Properties of a Query.
 * @deprecated Use Query.$Properties instead.
 */
export interface IQuery extends Query.$Properties {
}

/** Represents a Query. */
export class Query {

    /**
     * Constructs a new Query.
     * @param [properties] Properties to set
     */
    constructor(properties?: Query.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Query id. */
    id: Uint8Array;

    /** Query target. */
    target: Uint8Array;

    /** Query trail. */
    trail: Uint8Array[];

    /** Query maxRelays. */
    maxRelays: number;

    /** Query avoid. */
    avoid: Uint8Array;

    /** Query budget. */
    budget: number;

    /**
     * Encodes the specified Query message. Does not implicitly {@link Query.verify|verify} messages.
     * @param message Query message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Query.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Query message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Query & Query.$Shape} Query
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Query & Query.$Shape;
}

export namespace Query {

    /** Properties of a Query. */
    interface $Properties {

        /** Query id */
        id?: (Uint8Array|null);

        /** Query target */
        target?: (Uint8Array|null);

        /** Query trail */
        trail?: (Uint8Array[]|null);

        /** Query maxRelays */
        maxRelays?: (number|null);

        /** Query avoid */
        avoid?: (Uint8Array|null);

        /** Query budget */
        budget?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Query. */
    type $Shape = Query.$Properties;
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

    /** Answer id. */
    id: Uint8Array;

    /** Answer trail. */
    trail: Uint8Array[];

    /** Answer refusal. */
    refusal: string;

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

        /** Answer id */
        id?: (Uint8Array|null);

        /** Answer trail */
        trail?: (Uint8Array[]|null);

        /** Answer refusal */
        refusal?: (string|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Answer. */
    type $Shape = Answer.$Properties;
}
