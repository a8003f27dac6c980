import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a Request.
 * @deprecated Use Request.$Properties instead.
 */
export interface IRequest extends Request.$Properties {
}

/** Represents a Request. */
export class Request {

    /**
     * Constructs a new Request.
     * @param [properties] Properties to set
     */
    constructor(properties?: Request.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Request id. */
    id: number;

    /** Request notBefore. */
    notBefore?: (number|null);

    /** Request notAfter. */
    notAfter?: (number|null);

    /** Request read. */
    read?: (Read.$Properties|null);

    /** Request write. */
    write?: (Write.$Properties|null);

    /** Request compare. */
    compare?: (Compare.$Properties|null);

    /**
     * Encodes the specified Request message. Does not implicitly {@link Request.verify|verify} messages.
     * @param message Request message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Request.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Request message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Request & Request.$Shape} Request
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Request & Request.$Shape;
}

export namespace Request {

    /** Properties of a Request. */
    interface $Properties {

        /** Request id */
        id?: (number|null);

        /** Request notBefore */
        notBefore?: (number|null);

        /** Request notAfter */
        notAfter?: (number|null);

        /** Request read */
        read?: (Read.$Properties|null);

        /** Request write */
        write?: (Write.$Properties|null);

        /** Request compare */
        compare?: (Compare.$Properties|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Request. */
    type $Shape = Request.$Properties;
}

/**
 * Properties of a Read.
 * @deprecated Use Read.$Properties instead.
 */
export interface IRead extends Read.$Properties {
}

/** Represents a Read. */
export class Read {

    /**
     * Constructs a new Read.
     * @param [properties] Properties to set
     */
    constructor(properties?: Read.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Read position. */
    position: Uint8Array;

    /** Read digest. */
    digest: Uint8Array;

    /** Read watch. */
    watch: boolean;

    /**
     * Encodes the specified Read message. Does not implicitly {@link Read.verify|verify} messages.
     * @param message Read message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Read.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Read message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Read & Read.$Shape} Read
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Read & Read.$Shape;
}

export namespace Read {

    /** Properties of a Read. */
    interface $Properties {

        /** Read position */
        position?: (Uint8Array|null);

        /** Read digest */
        digest?: (Uint8Array|null);

        /** Read watch */
        watch?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Read. */
    type $Shape = Read.$Properties;
}

/**
 * Properties of a Write.
 * @deprecated Use Write.$Properties instead.
 */
export interface IWrite extends Write.$Properties {
}

/** Represents a Write. */
export class Write {

    /**
     * Constructs a new Write.
     * @param [properties] Properties to set
     */
    constructor(properties?: Write.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Write keys. */
    keys: KeyEntries.$Properties[];

    /** Write admit. */
    admit: boolean;

    /** Write exchange. */
    exchange: boolean;

    /**
     * Encodes the specified Write message. Does not implicitly {@link Write.verify|verify} messages.
     * @param message Write message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Write.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Write message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Write & Write.$Shape} Write
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Write & Write.$Shape;
}

export namespace Write {

    /** Properties of a Write. */
    interface $Properties {

        /** Write keys */
        keys?: (KeyEntries.$Properties[]|null);

        /** Write admit */
        admit?: (boolean|null);

        /** Write exchange */
        exchange?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Write. */
    type $Shape = Write.$Properties;
}

/**
 * Properties of a Compare.
 * @deprecated Use Compare.$Properties instead.
 */
export interface ICompare extends Compare.$Properties {
}

/** Represents a Compare. */
export class Compare {

    /**
     * Constructs a new Compare.
     * @param [properties] Properties to set
     */
    constructor(properties?: Compare.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Compare keys. */
    keys: KeySummary.$Properties[];

    /**
     * Encodes the specified Compare message. Does not implicitly {@link Compare.verify|verify} messages.
     * @param message Compare message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Compare.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Compare message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Compare & Compare.$Shape} Compare
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Compare & Compare.$Shape;
}

export namespace Compare {

    /** Properties of a Compare. */
    interface $Properties {

        /** Compare keys */
        keys?: (KeySummary.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Compare. */
    type $Shape = Compare.$Properties;
}

/**
 * Properties of a KeySummary.
 * @deprecated Use KeySummary.$Properties instead.
 */
export interface IKeySummary extends KeySummary.$Properties {
}

/** Represents a KeySummary. */
export class KeySummary {

    /**
     * Constructs a new KeySummary.
     * @param [properties] Properties to set
     */
    constructor(properties?: KeySummary.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** KeySummary position. */
    position: Uint8Array;

    /** KeySummary fingerprint. */
    fingerprint: Uint8Array;

    /** KeySummary surplus. */
    surplus: boolean;

    /**
     * Encodes the specified KeySummary message. Does not implicitly {@link KeySummary.verify|verify} messages.
     * @param message KeySummary message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: KeySummary.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a KeySummary message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {KeySummary & KeySummary.$Shape} KeySummary
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): KeySummary & KeySummary.$Shape;
}

export namespace KeySummary {

    /** Properties of a KeySummary. */
    interface $Properties {

        /** KeySummary position */
        position?: (Uint8Array|null);

        /** KeySummary fingerprint */
        fingerprint?: (Uint8Array|null);

        /** KeySummary surplus */
        surplus?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a KeySummary. */
    type $Shape = KeySummary.$Properties;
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

    /** Reply id. */
    id: number;

    /** Reply clock. */
    clock: number;

    /** Reply standing. */
    standing: Standing;

    /** Reply room. */
    room: (number|Long);

    /** Reply keys. */
    keys: KeyEntries.$Properties[];

    /** Reply absent. */
    absent: number[];

    /** Reply different. */
    different: number[];

    /** Reply refusals. */
    refusals: Refusal.$Properties[];

    /** Reply refuge. */
    refuge: Uint8Array;

    /** Reply changed. */
    changed: Uint8Array;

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

        /** Reply id */
        id?: (number|null);

        /** Reply clock */
        clock?: (number|null);

        /** Reply standing */
        standing?: (Standing|null);

        /** Reply room */
        room?: (number|Long|null);

        /** Reply keys */
        keys?: (KeyEntries.$Properties[]|null);

        /** Reply absent */
        absent?: (number[]|null);

        /** Reply different */
        different?: (number[]|null);

        /** Reply refusals */
        refusals?: (Refusal.$Properties[]|null);

        /** Reply refuge */
        refuge?: (Uint8Array|null);

        /** Reply changed */
        changed?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Reply. */
    type $Shape = Reply.$Properties;
}

/** Standing enum. */
export enum Standing {

    /** SETTLED value */
    SETTLED = 0,

    /** NEW value */
    NEW = 1,

    /** LEAVING value */
    LEAVING = 2
}

/**
 * Properties of a Refusal.
 * @deprecated Use Refusal.$Properties instead.
 */
export interface IRefusal extends Refusal.$Properties {
}

/** Represents a Refusal. */
export class Refusal {

    /**
     * Constructs a new Refusal.
     * @param [properties] Properties to set
     */
    constructor(properties?: Refusal.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Refusal index. */
    index: number;

    /** Refusal limit. */
    limit: Limit;

    /**
     * Encodes the specified Refusal message. Does not implicitly {@link Refusal.verify|verify} messages.
     * @param message Refusal message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Refusal.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Refusal message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Refusal & Refusal.$Shape} Refusal
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Refusal & Refusal.$Shape;
}

export namespace Refusal {

    /** Properties of a Refusal. */
    interface $Properties {

        /** Refusal index */
        index?: (number|null);

        /** Refusal limit */
        limit?: (Limit|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Refusal. */
    type $Shape = Refusal.$Properties;
}

/** Limit enum. */
export enum Limit {

    /** STORED_BYTES value */
    STORED_BYTES = 0,

    /** KEY_BYTES value */
    KEY_BYTES = 1,

    /** KEY_VALUES value */
    KEY_VALUES = 2
}

/**
 * Properties of a KeyEntries.
 * @deprecated Use KeyEntries.$Properties instead.
 */
export interface IKeyEntries extends KeyEntries.$Properties {
}

/** Represents a KeyEntries. */
export class KeyEntries {

    /**
     * Constructs a new KeyEntries.
     * @param [properties] Properties to set
     */
    constructor(properties?: KeyEntries.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** KeyEntries position. */
    position: Uint8Array;

    /** KeyEntries entries. */
    entries: KeyEntry.$Properties[];

    /**
     * Encodes the specified KeyEntries message. Does not implicitly {@link KeyEntries.verify|verify} messages.
     * @param message KeyEntries message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: KeyEntries.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a KeyEntries message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {KeyEntries & KeyEntries.$Shape} KeyEntries
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): KeyEntries & KeyEntries.$Shape;
}

export namespace KeyEntries {

    /** Properties of a KeyEntries. */
    interface $Properties {

        /** KeyEntries position */
        position?: (Uint8Array|null);

        /** KeyEntries entries */
        entries?: (KeyEntry.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a KeyEntries. */
    type $Shape = KeyEntries.$Properties;
}

/**
 * Properties of a KeyEntry.
 * @deprecated Use KeyEntry.$Properties instead.
 */
export interface IKeyEntry extends KeyEntry.$Properties {
}

/** Represents a KeyEntry. */
export class KeyEntry {

    /**
     * Constructs a new KeyEntry.
     * @param [properties] Properties to set
     */
    constructor(properties?: KeyEntry.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** KeyEntry kind. */
    kind: Kind;

    /** KeyEntry writer. */
    writer: Uint8Array;

    /** KeyEntry serial. */
    serial: (number|Long);

    /** KeyEntry keepMs. */
    keepMs: number;

    /** KeyEntry ageMs. */
    ageMs: number;

    /** KeyEntry digest. */
    digest: Uint8Array;

    /** KeyEntry value. */
    value: Uint8Array;

    /** KeyEntry ttlMs. */
    ttlMs: number;

    /** KeyEntry replaces. */
    replaces: boolean;

    /** KeyEntry follows. */
    follows: KeyStamp.$Properties[];

    /**
     * Encodes the specified KeyEntry message. Does not implicitly {@link KeyEntry.verify|verify} messages.
     * @param message KeyEntry message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: KeyEntry.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a KeyEntry message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {KeyEntry & KeyEntry.$Shape} KeyEntry
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): KeyEntry & KeyEntry.$Shape;
}

export namespace KeyEntry {

    /** Properties of a KeyEntry. */
    interface $Properties {

        /** KeyEntry kind */
        kind?: (Kind|null);

        /** KeyEntry writer */
        writer?: (Uint8Array|null);

        /** KeyEntry serial */
        serial?: (number|Long|null);

        /** KeyEntry keepMs */
        keepMs?: (number|null);

        /** KeyEntry ageMs */
        ageMs?: (number|null);

        /** KeyEntry digest */
        digest?: (Uint8Array|null);

        /** KeyEntry value */
        value?: (Uint8Array|null);

        /** KeyEntry ttlMs */
        ttlMs?: (number|null);

        /** KeyEntry replaces */
        replaces?: (boolean|null);

        /** KeyEntry follows */
        follows?: (KeyStamp.$Properties[]|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a KeyEntry. */
    type $Shape = KeyEntry.$Properties;
}

/** Kind enum. */
export enum Kind {

    /** VALUE value */
    VALUE = 0,

    /** MARKER value */
    MARKER = 1,

    /** REMOVAL value */
    REMOVAL = 2
}

/**
 * Properties of a KeyStamp.
 * @deprecated Use KeyStamp.$Properties instead.
 */
export interface IKeyStamp extends KeyStamp.$Properties {
}

/** Represents a KeyStamp. */
export class KeyStamp {

    /**
     * Constructs a new KeyStamp.
     * @param [properties] Properties to set
     */
    constructor(properties?: KeyStamp.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** KeyStamp writer. */
    writer: Uint8Array;

    /** KeyStamp serial. */
    serial: (number|Long);

    /**
     * Encodes the specified KeyStamp message. Does not implicitly {@link KeyStamp.verify|verify} messages.
     * @param message KeyStamp message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: KeyStamp.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a KeyStamp message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {KeyStamp & KeyStamp.$Shape} KeyStamp
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): KeyStamp & KeyStamp.$Shape;
}

export namespace KeyStamp {

    /** Properties of a KeyStamp. */
    interface $Properties {

        /** KeyStamp writer */
        writer?: (Uint8Array|null);

        /** KeyStamp serial */
        serial?: (number|Long|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a KeyStamp. */
    type $Shape = KeyStamp.$Properties;
}
