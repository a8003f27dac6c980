import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a HomeMessage.
 * @deprecated Use HomeMessage.$Properties instead.
 */
export interface IHomeMessage extends HomeMessage.$Properties {
}

/** Represents a HomeMessage. */
export class HomeMessage {

    /**
     * Constructs a new HomeMessage.
     * @param [properties] Properties to set
     */
    constructor(properties?: HomeMessage.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** HomeMessage id. */
    id: number;

    /** HomeMessage reply. */
    reply?: (Reply.$Properties|null);

    /** HomeMessage register. */
    register?: (Register.$Properties|null);

    /** HomeMessage closest. */
    closest?: (Closest.$Properties|null);

    /** HomeMessage locate. */
    locate?: (Subject.$Properties|null);

    /** HomeMessage others. */
    others?: (Others.$Properties|null);

    /** HomeMessage publish. */
    publish?: (Subject.$Properties|null);

    /** HomeMessage withdraw. */
    withdraw?: (Subject.$Properties|null);

    /** HomeMessage probe. */
    probe?: (Subject.$Properties|null);

    /** HomeMessage evict. */
    evict?: (Subject.$Properties|null);

    /** HomeMessage recheck. */
    recheck?: (Recheck.$Properties|null);

    /** HomeMessage kind. */
    kind?: ("reply"|"register"|"closest"|"locate"|"others"|"publish"|"withdraw"|"probe"|"evict"|"recheck");

    /**
     * Encodes the specified HomeMessage message. Does not implicitly {@link HomeMessage.verify|verify} messages.
     * @param message HomeMessage message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: HomeMessage.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a HomeMessage message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {HomeMessage & HomeMessage.$Shape} HomeMessage
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): HomeMessage & HomeMessage.$Shape;
}

export namespace HomeMessage {

    /** Properties of a HomeMessage. */
    interface $Properties {

        /** HomeMessage id */
        id?: (number|null);

        /** HomeMessage reply */
        reply?: (Reply.$Properties|null);

        /** HomeMessage register */
        register?: (Register.$Properties|null);

        /** HomeMessage closest */
        closest?: (Closest.$Properties|null);

        /** HomeMessage locate */
        locate?: (Subject.$Properties|null);

        /** HomeMessage others */
        others?: (Others.$Properties|null);

        /** HomeMessage publish */
        publish?: (Subject.$Properties|null);

        /** HomeMessage withdraw */
        withdraw?: (Subject.$Properties|null);

        /** HomeMessage probe */
        probe?: (Subject.$Properties|null);

        /** HomeMessage evict */
        evict?: (Subject.$Properties|null);

        /** HomeMessage recheck */
        recheck?: (Recheck.$Properties|null);

        /** HomeMessage kind */
        kind?: ("reply"|"register"|"closest"|"locate"|"others"|"publish"|"withdraw"|"probe"|"evict"|"recheck");

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Narrowed shape of a HomeMessage. */
    type $Shape = {
      id?: number|null;
      reply?: Reply.$Shape|null;
      register?: Register.$Shape|null;
      closest?: Closest.$Shape|null;
      locate?: Subject.$Shape|null;
      others?: Others.$Shape|null;
      publish?: Subject.$Shape|null;
      withdraw?: Subject.$Shape|null;
      probe?: Subject.$Shape|null;
      evict?: Subject.$Shape|null;
      recheck?: Recheck.$Shape|null;
      $unknowns?: Uint8Array[];
    } & (
      ({ kind?: undefined; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "reply"; reply: Reply.$Shape; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "register"; reply?: null; register: Register.$Shape; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "closest"; reply?: null; register?: null; closest: Closest.$Shape; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "locate"; reply?: null; register?: null; closest?: null; locate: Subject.$Shape; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "others"; reply?: null; register?: null; closest?: null; locate?: null; others: Others.$Shape; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "publish"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish: Subject.$Shape; withdraw?: null; probe?: null; evict?: null; recheck?: null }|{ kind?: "withdraw"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw: Subject.$Shape; probe?: null; evict?: null; recheck?: null }|{ kind?: "probe"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe: Subject.$Shape; evict?: null; recheck?: null }|{ kind?: "evict"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict: Subject.$Shape; recheck?: null }|{ kind?: "recheck"; reply?: null; register?: null; closest?: null; locate?: null; others?: null; publish?: null; withdraw?: null; probe?: null; evict?: null; recheck: Recheck.$Shape })
    );
}

/**
 * Properties of a Reply.
 * @deprecated Use Reply.$Properties instead.
 */
export interface IReply extends Reply.$Properties {
}

/** Represents a Reply. */
export class Reply {

    /**
     * Constructs a new Reply.
     * @param [properties] Properties to set
     */
    constructor(properties?: Reply.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Reply records. */
    records: Uint8Array[];

    /** Reply code. */
    code: string;

    /** Reply reason. */
    reason: string;

    /** Reply alive. */
    alive: boolean;

    /** Reply joined. */
    joined: boolean;

    /** Reply redirected. */
    redirected: boolean;

    /**
     * Encodes the specified Reply message. Does not implicitly {@link Reply.verify|verify} messages.
     * @param message Reply message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Reply.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Reply message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Reply & Reply.$Shape} Reply
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Reply & Reply.$Shape;
}

export namespace Reply {

    /** Properties of a Reply. */
    interface $Properties {

        /** Reply records */
        records?: (Uint8Array[]|null);

        /** Reply code */
        code?: (string|null);

        /** Reply reason */
        reason?: (string|null);

        /** Reply alive */
        alive?: (boolean|null);

        /** Reply joined */
        joined?: (boolean|null);

        /** Reply redirected */
        redirected?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Reply. */
    type $Shape = Reply.$Properties;
}

/**
 * Properties of a Register.
 * @deprecated Use Register.$Properties instead.
 */
export interface IRegister extends Register.$Properties {
}

/** Represents a Register. */
export class Register {

    /**
     * Constructs a new Register.
     * @param [properties] Properties to set
     */
    constructor(properties?: Register.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Register record. */
    record: Uint8Array;

    /** Register mayRedirect. */
    mayRedirect: boolean;

    /**
     * Encodes the specified Register message. Does not implicitly {@link Register.verify|verify} messages.
     * @param message Register message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Register.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Register message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Register & Register.$Shape} Register
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Register & Register.$Shape;
}

export namespace Register {

    /** Properties of a Register. */
    interface $Properties {

        /** Register record */
        record?: (Uint8Array|null);

        /** Register mayRedirect */
        mayRedirect?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Register. */
    type $Shape = Register.$Properties;
}

/**
 * Properties of a Closest.
 * @deprecated Use Closest.$Properties instead.
 */
export interface IClosest extends Closest.$Properties {
}

/** Represents a Closest. */
export class Closest {

    /**
     * Constructs a new Closest.
     * @param [properties] Properties to set
     */
    constructor(properties?: Closest.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Closest key. */
    key: Uint8Array;

    /** Closest count. */
    count: number;

    /**
     * Encodes the specified Closest message. Does not implicitly {@link Closest.verify|verify} messages.
     * @param message Closest message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Closest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Closest message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Closest & Closest.$Shape} Closest
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Closest & Closest.$Shape;
}

export namespace Closest {

    /** Properties of a Closest. */
    interface $Properties {

        /** Closest key */
        key?: (Uint8Array|null);

        /** Closest count */
        count?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Closest. */
    type $Shape = Closest.$Properties;
}

/**
 * Properties of a Subject.
 * @deprecated Use Subject.$Properties instead.
 */
export interface ISubject extends Subject.$Properties {
}

/** Represents a Subject. */
export class Subject {

    /**
     * Constructs a new Subject.
     * @param [properties] Properties to set
     */
    constructor(properties?: Subject.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Subject node. */
    node: Uint8Array;

    /** Subject run. */
    run: Uint8Array;

    /** Subject record. */
    record: Uint8Array;

    /**
     * Encodes the specified Subject message. Does not implicitly {@link Subject.verify|verify} messages.
     * @param message Subject message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Subject.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Subject message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Subject & Subject.$Shape} Subject
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Subject & Subject.$Shape;
}

export namespace Subject {

    /** Properties of a Subject. */
    interface $Properties {

        /** Subject node */
        node?: (Uint8Array|null);

        /** Subject run */
        run?: (Uint8Array|null);

        /** Subject record */
        record?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Subject. */
    type $Shape = Subject.$Properties;
}

/**
 * Properties of an Others.
 * @deprecated Use Others.$Properties instead.
 */
export interface IOthers extends Others.$Properties {
}

/** Represents an Others. */
export class Others {

    /**
     * Constructs a new Others.
     * @param [properties] Properties to set
     */
    constructor(properties?: Others.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Others records. */
    records: Uint8Array[];

    /**
     * Encodes the specified Others message. Does not implicitly {@link Others.verify|verify} messages.
     * @param message Others message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Others.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Others message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Others & Others.$Shape} Others
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Others & Others.$Shape;
}

export namespace Others {

    /** Properties of an Others. */
    interface $Properties {

        /** Others records */
        records?: (Uint8Array[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Others. */
    type $Shape = Others.$Properties;
}

/**
 * Properties of a Recheck.
 * @deprecated Use Recheck.$Properties instead.
 */
export interface IRecheck extends Recheck.$Properties {
}

/** Represents a Recheck. */
export class Recheck {

    /**
     * Constructs a new Recheck.
     * @param [properties] Properties to set
     */
    constructor(properties?: Recheck.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /**
     * Encodes the specified Recheck message. Does not implicitly {@link Recheck.verify|verify} messages.
     * @param message Recheck message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Recheck.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Recheck message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Recheck & Recheck.$Shape} Recheck
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Recheck & Recheck.$Shape;
}

export namespace Recheck {

    /** Properties of a Recheck. */
    interface $Properties {

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Recheck. */
    type $Shape = Recheck.$Properties;
}
