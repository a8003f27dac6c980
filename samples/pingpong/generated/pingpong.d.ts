import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a PingPongMessage.
 * @deprecated Use PingPongMessage.$Properties instead.
 */
export interface IPingPongMessage extends PingPongMessage.$Properties {
}

/** Represents a PingPongMessage. */
export class PingPongMessage {

    /**
     * Constructs a new PingPongMessage.
     * @param [properties] Properties to set
     */
    constructor(properties?: PingPongMessage.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** PingPongMessage kind. */
    kind: PingPongMessage.Kind;

    /** PingPongMessage sentAtMs. */
    sentAtMs: number;

    /**
     * Encodes the specified PingPongMessage message. Does not implicitly {@link PingPongMessage.verify|verify} messages.
     * @param message PingPongMessage message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: PingPongMessage.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a PingPongMessage message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {PingPongMessage & PingPongMessage.$Shape} PingPongMessage
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): PingPongMessage & PingPongMessage.$Shape;
}

export namespace PingPongMessage {

    /** Properties of a PingPongMessage. */
    interface $Properties {

        /** PingPongMessage kind */
        kind?: (PingPongMessage.Kind|null);

        /** PingPongMessage sentAtMs */
        sentAtMs?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a PingPongMessage. */
    type $Shape = PingPongMessage.$Properties;

    /** Kind enum. */
    enum Kind {

        /** PING value */
        PING = 0,

        /** PONG value */
        PONG = 1
    }
}
