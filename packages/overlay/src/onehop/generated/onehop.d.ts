import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a Gossip.
 * @deprecated Use Gossip.$Properties instead.
 */
export interface IGossip extends Gossip.$Properties {
}

/** Represents a Gossip. */
export class Gossip {

    /**
     * Constructs a new Gossip.
     * @param [properties] Properties to set
     */
    constructor(properties?: Gossip.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Gossip summary. */
    summary?: (Summary.$Properties|null);

    /** Gossip updates. */
    updates: Update.$Properties[];

    /** Gossip synced. */
    synced: boolean;

    /** Gossip bypass. */
    bypass?: (Bypass.$Properties|null);

    /**
     * Encodes the specified Gossip message. Does not implicitly {@link Gossip.verify|verify} messages.
     * @param message Gossip message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Gossip.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Gossip message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Gossip & Gossip.$Shape} Gossip
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Gossip & Gossip.$Shape;
}

export namespace Gossip {

    /** Properties of a Gossip. */
    interface $Properties {

        /** Gossip summary */
        summary?: (Summary.$Properties|null);

        /** Gossip updates */
        updates?: (Update.$Properties[]|null);

        /** Gossip synced */
        synced?: (boolean|null);

        /** Gossip bypass */
        bypass?: (Bypass.$Properties|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Gossip. */
    type $Shape = Gossip.$Properties;
}

/** Status enum. */
export enum Status {

    /** ALIVE value */
    ALIVE = 0,

    /** SUSPECT value */
    SUSPECT = 1,

    /** LEFT value */
    LEFT = 2
}

/**
 * Properties of a Summary.
 * @deprecated Use Summary.$Properties instead.
 */
export interface ISummary extends Summary.$Properties {
}

/** Represents a Summary. */
export class Summary {

    /**
     * Constructs a new Summary.
     * @param [properties] Properties to set
     */
    constructor(properties?: Summary.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Summary members. */
    members: Update.$Properties[];

    /**
     * Encodes the specified Summary message. Does not implicitly {@link Summary.verify|verify} messages.
     * @param message Summary message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Summary.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Summary message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Summary & Summary.$Shape} Summary
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Summary & Summary.$Shape;
}

export namespace Summary {

    /** Properties of a Summary. */
    interface $Properties {

        /** Summary members */
        members?: (Update.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Summary. */
    type $Shape = Summary.$Properties;
}

/**
 * Properties of an Update.
 * @deprecated Use Update.$Properties instead.
 */
export interface IUpdate extends Update.$Properties {
}

/** Represents an Update. */
export class Update {

    /**
     * Constructs a new Update.
     * @param [properties] Properties to set
     */
    constructor(properties?: Update.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Update run. */
    run: Uint8Array;

    /** Update sequence. */
    sequence: number;

    /** Update status. */
    status: Status;

    /** Update record. */
    record: Uint8Array;

    /**
     * Encodes the specified Update message. Does not implicitly {@link Update.verify|verify} messages.
     * @param message Update message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Update.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Update message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Update & Update.$Shape} Update
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Update & Update.$Shape;
}

export namespace Update {

    /** Properties of an Update. */
    interface $Properties {

        /** Update run */
        run?: (Uint8Array|null);

        /** Update sequence */
        sequence?: (number|null);

        /** Update status */
        status?: (Status|null);

        /** Update record */
        record?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Update. */
    type $Shape = Update.$Properties;
}

/**
 * Properties of a Bypass.
 * @deprecated Use Bypass.$Properties instead.
 */
export interface IBypass extends Bypass.$Properties {
}

/** Represents a Bypass. */
export class Bypass {

    /**
     * Constructs a new Bypass.
     * @param [properties] Properties to set
     */
    constructor(properties?: Bypass.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Bypass origin. */
    origin: Uint8Array;

    /** Bypass target. */
    target: Uint8Array;

    /**
     * Encodes the specified Bypass message. Does not implicitly {@link Bypass.verify|verify} messages.
     * @param message Bypass message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Bypass.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Bypass message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Bypass & Bypass.$Shape} Bypass
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Bypass & Bypass.$Shape;
}

export namespace Bypass {

    /** Properties of a Bypass. */
    interface $Properties {

        /** Bypass origin */
        origin?: (Uint8Array|null);

        /** Bypass target */
        target?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Bypass. */
    type $Shape = Bypass.$Properties;
}
