import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a Talk.
 * @deprecated Use Talk.$Properties instead.
 */
export interface ITalk extends Talk.$Properties {
}

/** Represents a Talk. */
export class Talk {

    /**
     * Constructs a new Talk.
     * @param [properties] Properties to set
     */
    constructor(properties?: Talk.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Talk greeting. */
    greeting?: (Greeting.$Properties|null);

    /** Talk find. */
    find?: (Find.$Properties|null);

    /** Talk found. */
    found?: (Found.$Properties|null);

    /** Talk farewell. */
    farewell?: (Farewell.$Properties|null);

    /** Talk kind. */
    kind?: ("greeting"|"find"|"found"|"farewell");

    /**
     * Encodes the specified Talk message. Does not implicitly {@link Talk.verify|verify} messages.
     * @param message Talk message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Talk.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Talk message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Talk & Talk.$Shape} Talk
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Talk & Talk.$Shape;
}

export namespace Talk {

    /** Properties of a Talk. */
    interface $Properties {

        /** Talk greeting */
        greeting?: (Greeting.$Properties|null);

        /** Talk find */
        find?: (Find.$Properties|null);

        /** Talk found */
        found?: (Found.$Properties|null);

        /** Talk farewell */
        farewell?: (Farewell.$Properties|null);

        /** Talk kind */
        kind?: ("greeting"|"find"|"found"|"farewell");

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Narrowed shape of a Talk. */
    type $Shape = {
      greeting?: Greeting.$Shape|null;
      find?: Find.$Shape|null;
      found?: Found.$Shape|null;
      farewell?: Farewell.$Shape|null;
      $unknowns?: Uint8Array[];
    } & (
      ({ kind?: undefined; greeting?: null; find?: null; found?: null; farewell?: null }|{ kind?: "greeting"; greeting: Greeting.$Shape; find?: null; found?: null; farewell?: null }|{ kind?: "find"; greeting?: null; find: Find.$Shape; found?: null; farewell?: null }|{ kind?: "found"; greeting?: null; find?: null; found: Found.$Shape; farewell?: null }|{ kind?: "farewell"; greeting?: null; find?: null; found?: null; farewell: Farewell.$Shape })
    );
}

/**
 * Properties of a Greeting.
 * @deprecated Use Greeting.$Properties instead.
 */
export interface IGreeting extends Greeting.$Properties {
}

/** Represents a Greeting. */
export class Greeting {

    /**
     * Constructs a new Greeting.
     * @param [properties] Properties to set
     */
    constructor(properties?: Greeting.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Greeting self. */
    self?: (Introduction.$Properties|null);

    /** Greeting joining. */
    joining: boolean;

    /** Greeting others. */
    others: Introduction.$Properties[];

    /** Greeting ask. */
    ask: boolean;

    /**
     * Encodes the specified Greeting message. Does not implicitly {@link Greeting.verify|verify} messages.
     * @param message Greeting message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Greeting.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Greeting message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Greeting & Greeting.$Shape} Greeting
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Greeting & Greeting.$Shape;
}

export namespace Greeting {

    /** Properties of a Greeting. */
    interface $Properties {

        /** Greeting self */
        self?: (Introduction.$Properties|null);

        /** Greeting joining */
        joining?: (boolean|null);

        /** Greeting others */
        others?: (Introduction.$Properties[]|null);

        /** Greeting ask */
        ask?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Greeting. */
    type $Shape = Greeting.$Properties;
}

/**
 * Properties of an Introduction.
 * @deprecated Use Introduction.$Properties instead.
 */
export interface IIntroduction extends Introduction.$Properties {
}

/** Represents an Introduction. */
export class Introduction {

    /**
     * Constructs a new Introduction.
     * @param [properties] Properties to set
     */
    constructor(properties?: Introduction.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Introduction node. */
    node: Uint8Array;

    /** Introduction sequence. */
    sequence: number;

    /** Introduction record. */
    record: Uint8Array;

    /**
     * Encodes the specified Introduction message. Does not implicitly {@link Introduction.verify|verify} messages.
     * @param message Introduction message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Introduction.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Introduction message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Introduction & Introduction.$Shape} Introduction
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Introduction & Introduction.$Shape;
}

export namespace Introduction {

    /** Properties of an Introduction. */
    interface $Properties {

        /** Introduction node */
        node?: (Uint8Array|null);

        /** Introduction sequence */
        sequence?: (number|null);

        /** Introduction record */
        record?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Introduction. */
    type $Shape = Introduction.$Properties;
}

/**
 * Properties of a Find.
 * @deprecated Use Find.$Properties instead.
 */
export interface IFind extends Find.$Properties {
}

/** Represents a Find. */
export class Find {

    /**
     * Constructs a new Find.
     * @param [properties] Properties to set
     */
    constructor(properties?: Find.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Find id. */
    id: number;

    /** Find key. */
    key: Uint8Array;

    /** Find count. */
    count: number;

    /** Find hopsLeft. */
    hopsLeft: number;

    /** Find avoid. */
    avoid: Uint8Array;

    /** Find descending. */
    descending: boolean;

    /** Find last. */
    last: Uint8Array;

    /** Find depth. */
    depth: number;

    /** Find withStalled. */
    withStalled: boolean;

    /**
     * Encodes the specified Find message. Does not implicitly {@link Find.verify|verify} messages.
     * @param message Find message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Find.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Find message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Find & Find.$Shape} Find
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Find & Find.$Shape;
}

export namespace Find {

    /** Properties of a Find. */
    interface $Properties {

        /** Find id */
        id?: (number|null);

        /** Find key */
        key?: (Uint8Array|null);

        /** Find count */
        count?: (number|null);

        /** Find hopsLeft */
        hopsLeft?: (number|null);

        /** Find avoid */
        avoid?: (Uint8Array|null);

        /** Find descending */
        descending?: (boolean|null);

        /** Find last */
        last?: (Uint8Array|null);

        /** Find depth */
        depth?: (number|null);

        /** Find withStalled */
        withStalled?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Find. */
    type $Shape = Find.$Properties;
}

/**
 * Properties of a Found.
 * @deprecated Use Found.$Properties instead.
 */
export interface IFound extends Found.$Properties {
}

/** Represents a Found. */
export class Found {

    /**
     * Constructs a new Found.
     * @param [properties] Properties to set
     */
    constructor(properties?: Found.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Found id. */
    id: number;

    /** Found records. */
    records: Uint8Array[];

    /** Found hops. */
    hops: number;

    /** Found failure. */
    failure: string;

    /**
     * Encodes the specified Found message. Does not implicitly {@link Found.verify|verify} messages.
     * @param message Found message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Found.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Found message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Found & Found.$Shape} Found
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Found & Found.$Shape;
}

export namespace Found {

    /** Properties of a Found. */
    interface $Properties {

        /** Found id */
        id?: (number|null);

        /** Found records */
        records?: (Uint8Array[]|null);

        /** Found hops */
        hops?: (number|null);

        /** Found failure */
        failure?: (string|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Found. */
    type $Shape = Found.$Properties;
}

/**
 * Properties of a Farewell.
 * @deprecated Use Farewell.$Properties instead.
 */
export interface IFarewell extends Farewell.$Properties {
}

/** Represents a Farewell. */
export class Farewell {

    /**
     * Constructs a new Farewell.
     * @param [properties] Properties to set
     */
    constructor(properties?: Farewell.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Farewell staying. */
    staying: Introduction.$Properties[];

    /**
     * Encodes the specified Farewell message. Does not implicitly {@link Farewell.verify|verify} messages.
     * @param message Farewell message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Farewell.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Farewell message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Farewell & Farewell.$Shape} Farewell
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Farewell & Farewell.$Shape;
}

export namespace Farewell {

    /** Properties of a Farewell. */
    interface $Properties {

        /** Farewell staying */
        staying?: (Introduction.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Farewell. */
    type $Shape = Farewell.$Properties;
}
