import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/**
 * Properties of a PathControl.
 * @deprecated Use PathControl.$Properties instead.
 */
export interface IPathControl extends PathControl.$Properties {
}

/** Represents a PathControl. */
export class PathControl {

    /**
     * Constructs a new PathControl.
     * @param [properties] Properties to set
     */
    constructor(properties?: PathControl.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** PathControl hello. */
    hello?: (Hello.$Properties|null);

    /** PathControl goodbye. */
    goodbye?: (Goodbye.$Properties|null);

    /** PathControl attach. */
    attach?: (Attach.$Properties|null);

    /** PathControl resume. */
    resume?: (Resume.$Properties|null);

    /** PathControl ack. */
    ack?: (Ack.$Properties|null);

    /** PathControl ping. */
    ping?: (Ping.$Properties|null);

    /** PathControl invite. */
    invite?: (Invite.$Properties|null);

    /** PathControl dialFailed. */
    dialFailed?: (DialFailed.$Properties|null);

    /** PathControl kind. */
    kind?: ("hello"|"goodbye"|"attach"|"resume"|"ack"|"ping"|"invite"|"dialFailed");

    /**
     * Encodes the specified PathControl message. Does not implicitly {@link PathControl.verify|verify} messages.
     * @param message PathControl message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: PathControl.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a PathControl message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {PathControl & PathControl.$Shape} PathControl
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): PathControl & PathControl.$Shape;
}

export namespace PathControl {

    /** Properties of a PathControl. */
    interface $Properties {

        /** PathControl hello */
        hello?: (Hello.$Properties|null);

        /** PathControl goodbye */
        goodbye?: (Goodbye.$Properties|null);

        /** PathControl attach */
        attach?: (Attach.$Properties|null);

        /** PathControl resume */
        resume?: (Resume.$Properties|null);

        /** PathControl ack */
        ack?: (Ack.$Properties|null);

        /** PathControl ping */
        ping?: (Ping.$Properties|null);

        /** PathControl invite */
        invite?: (Invite.$Properties|null);

        /** PathControl dialFailed */
        dialFailed?: (DialFailed.$Properties|null);

        /** PathControl kind */
        kind?: ("hello"|"goodbye"|"attach"|"resume"|"ack"|"ping"|"invite"|"dialFailed");

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Narrowed shape of a PathControl. */
    type $Shape = {
      hello?: Hello.$Shape|null;
      goodbye?: Goodbye.$Shape|null;
      attach?: Attach.$Shape|null;
      resume?: Resume.$Shape|null;
      ack?: Ack.$Shape|null;
      ping?: Ping.$Shape|null;
      invite?: Invite.$Shape|null;
      dialFailed?: DialFailed.$Shape|null;
      $unknowns?: Uint8Array[];
    } & (
      ({ kind?: undefined; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "hello"; hello: Hello.$Shape; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "goodbye"; hello?: null; goodbye: Goodbye.$Shape; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "attach"; hello?: null; goodbye?: null; attach: Attach.$Shape; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "resume"; hello?: null; goodbye?: null; attach?: null; resume: Resume.$Shape; ack?: null; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "ack"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack: Ack.$Shape; ping?: null; invite?: null; dialFailed?: null }|{ kind?: "ping"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping: Ping.$Shape; invite?: null; dialFailed?: null }|{ kind?: "invite"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite: Invite.$Shape; dialFailed?: null }|{ kind?: "dialFailed"; hello?: null; goodbye?: null; attach?: null; resume?: null; ack?: null; ping?: null; invite?: null; dialFailed: DialFailed.$Shape })
    );
}

/**
 * Properties of a Hello.
 * @deprecated Use Hello.$Properties instead.
 */
export interface IHello extends Hello.$Properties {
}

/** Represents a Hello. */
export class Hello {

    /**
     * Constructs a new Hello.
     * @param [properties] Properties to set
     */
    constructor(properties?: Hello.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Hello version. */
    version: number;

    /** Hello oldestVersion. */
    oldestVersion: number;

    /** Hello spovnet. */
    spovnet: Uint8Array;

    /** Hello overlay. */
    overlay: string;

    /** Hello expectedNode. */
    expectedNode: Uint8Array;

    /** Hello record. */
    record: Uint8Array;

    /** Hello proof. */
    proof: Uint8Array;

    /** Hello joined. */
    joined: boolean;

    /** Hello seenAs. */
    seenAs: string;

    /** Hello padding. */
    padding: Uint8Array;

    /** Hello alone. */
    alone: boolean;

    /**
     * Encodes the specified Hello message. Does not implicitly {@link Hello.verify|verify} messages.
     * @param message Hello message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Hello.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Hello message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Hello & Hello.$Shape} Hello
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Hello & Hello.$Shape;
}

export namespace Hello {

    /** Properties of a Hello. */
    interface $Properties {

        /** Hello version */
        version?: (number|null);

        /** Hello oldestVersion */
        oldestVersion?: (number|null);

        /** Hello spovnet */
        spovnet?: (Uint8Array|null);

        /** Hello overlay */
        overlay?: (string|null);

        /** Hello expectedNode */
        expectedNode?: (Uint8Array|null);

        /** Hello record */
        record?: (Uint8Array|null);

        /** Hello proof */
        proof?: (Uint8Array|null);

        /** Hello joined */
        joined?: (boolean|null);

        /** Hello seenAs */
        seenAs?: (string|null);

        /** Hello padding */
        padding?: (Uint8Array|null);

        /** Hello alone */
        alone?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Hello. */
    type $Shape = Hello.$Properties;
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

    /** Goodbye code. */
    code: string;

    /** Goodbye reason. */
    reason: string;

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

        /** Goodbye code */
        code?: (string|null);

        /** Goodbye reason */
        reason?: (string|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Goodbye. */
    type $Shape = Goodbye.$Properties;
}

/**
 * Properties of an Attach.
 * @deprecated Use Attach.$Properties instead.
 */
export interface IAttach extends Attach.$Properties {
}

/** Represents an Attach. */
export class Attach {

    /**
     * Constructs a new Attach.
     * @param [properties] Properties to set
     */
    constructor(properties?: Attach.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Attach connection. */
    connection: (number|Long);

    /** Attach remoteConnection. */
    remoteConnection: (number|Long);

    /** Attach position. */
    position: (number|Long);

    /**
     * Encodes the specified Attach message. Does not implicitly {@link Attach.verify|verify} messages.
     * @param message Attach message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Attach.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Attach message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Attach & Attach.$Shape} Attach
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Attach & Attach.$Shape;
}

export namespace Attach {

    /** Properties of an Attach. */
    interface $Properties {

        /** Attach connection */
        connection?: (number|Long|null);

        /** Attach remoteConnection */
        remoteConnection?: (number|Long|null);

        /** Attach position */
        position?: (number|Long|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Attach. */
    type $Shape = Attach.$Properties;
}

/**
 * Properties of a Resume.
 * @deprecated Use Resume.$Properties instead.
 */
export interface IResume extends Resume.$Properties {
}

/** Represents a Resume. */
export class Resume {

    /**
     * Constructs a new Resume.
     * @param [properties] Properties to set
     */
    constructor(properties?: Resume.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Resume position. */
    position: (number|Long);

    /** Resume fallback. */
    fallback: boolean;

    /**
     * Encodes the specified Resume message. Does not implicitly {@link Resume.verify|verify} messages.
     * @param message Resume message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Resume.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Resume message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Resume & Resume.$Shape} Resume
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Resume & Resume.$Shape;
}

export namespace Resume {

    /** Properties of a Resume. */
    interface $Properties {

        /** Resume position */
        position?: (number|Long|null);

        /** Resume fallback */
        fallback?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Resume. */
    type $Shape = Resume.$Properties;
}

/**
 * Properties of an Ack.
 * @deprecated Use Ack.$Properties instead.
 */
export interface IAck extends Ack.$Properties {
}

/** Represents an Ack. */
export class Ack {

    /**
     * Constructs a new Ack.
     * @param [properties] Properties to set
     */
    constructor(properties?: Ack.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Ack pings. */
    pings: (number|Long);

    /** Ack pathBytes. */
    pathBytes: (number|Long);

    /** Ack position. */
    position: (number|Long);

    /** Ack joining. */
    joining: boolean;

    /**
     * Encodes the specified Ack message. Does not implicitly {@link Ack.verify|verify} messages.
     * @param message Ack message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Ack.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Ack message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Ack & Ack.$Shape} Ack
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Ack & Ack.$Shape;
}

export namespace Ack {

    /** Properties of an Ack. */
    interface $Properties {

        /** Ack pings */
        pings?: (number|Long|null);

        /** Ack pathBytes */
        pathBytes?: (number|Long|null);

        /** Ack position */
        position?: (number|Long|null);

        /** Ack joining */
        joining?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Ack. */
    type $Shape = Ack.$Properties;
}

/**
 * Properties of a Ping.
 * @deprecated Use Ping.$Properties instead.
 */
export interface IPing extends Ping.$Properties {
}

/** Represents a Ping. */
export class Ping {

    /**
     * Constructs a new Ping.
     * @param [properties] Properties to set
     */
    constructor(properties?: Ping.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /**
     * Encodes the specified Ping message. Does not implicitly {@link Ping.verify|verify} messages.
     * @param message Ping message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Ping.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Ping message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Ping & Ping.$Shape} Ping
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Ping & Ping.$Shape;
}

export namespace Ping {

    /** Properties of a Ping. */
    interface $Properties {

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Ping. */
    type $Shape = Ping.$Properties;
}

/**
 * Properties of an Invite.
 * @deprecated Use Invite.$Properties instead.
 */
export interface IInvite extends Invite.$Properties {
}

/** Represents an Invite. */
export class Invite {

    /**
     * Constructs a new Invite.
     * @param [properties] Properties to set
     */
    constructor(properties?: Invite.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Invite endpoints. */
    endpoints: RecordEndpoint.$Properties[];

    /** Invite ask. */
    ask: boolean;

    /** Invite observed. */
    observed: boolean;

    /**
     * Encodes the specified Invite message. Does not implicitly {@link Invite.verify|verify} messages.
     * @param message Invite message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Invite.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Invite message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Invite & Invite.$Shape} Invite
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Invite & Invite.$Shape;
}

export namespace Invite {

    /** Properties of an Invite. */
    interface $Properties {

        /** Invite endpoints */
        endpoints?: (RecordEndpoint.$Properties[]|null);

        /** Invite ask */
        ask?: (boolean|null);

        /** Invite observed */
        observed?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Invite. */
    type $Shape = Invite.$Properties;
}

/**
 * Properties of a DialFailed.
 * @deprecated Use DialFailed.$Properties instead.
 */
export interface IDialFailed extends DialFailed.$Properties {
}

/** Represents a DialFailed. */
export class DialFailed {

    /**
     * Constructs a new DialFailed.
     * @param [properties] Properties to set
     */
    constructor(properties?: DialFailed.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** DialFailed reasons. */
    reasons: string;

    /** DialFailed punch. */
    punch: boolean;

    /**
     * Encodes the specified DialFailed message. Does not implicitly {@link DialFailed.verify|verify} messages.
     * @param message DialFailed message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: DialFailed.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a DialFailed message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {DialFailed & DialFailed.$Shape} DialFailed
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): DialFailed & DialFailed.$Shape;
}

export namespace DialFailed {

    /** Properties of a DialFailed. */
    interface $Properties {

        /** DialFailed reasons */
        reasons?: (string|null);

        /** DialFailed punch */
        punch?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a DialFailed. */
    type $Shape = DialFailed.$Properties;
}

/**
 * Properties of a LinkControl.
 * @deprecated Use LinkControl.$Properties instead.
 */
export interface ILinkControl extends LinkControl.$Properties {
}

/** Represents a LinkControl. */
export class LinkControl {

    /**
     * Constructs a new LinkControl.
     * @param [properties] Properties to set
     */
    constructor(properties?: LinkControl.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** LinkControl link. */
    link: number;

    /** LinkControl open. */
    open?: (Open.$Properties|null);

    /** LinkControl accept. */
    accept?: (Accept.$Properties|null);

    /** LinkControl credit. */
    credit?: (Credit.$Properties|null);

    /** LinkControl sync. */
    sync?: (Sync.$Properties|null);

    /** LinkControl finish. */
    finish?: (Finish.$Properties|null);

    /** LinkControl close. */
    close?: (Close.$Properties|null);

    /** LinkControl kind. */
    kind?: ("open"|"accept"|"credit"|"sync"|"finish"|"close");

    /**
     * Encodes the specified LinkControl message. Does not implicitly {@link LinkControl.verify|verify} messages.
     * @param message LinkControl message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: LinkControl.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a LinkControl message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {LinkControl & LinkControl.$Shape} LinkControl
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): LinkControl & LinkControl.$Shape;
}

export namespace LinkControl {

    /** Properties of a LinkControl. */
    interface $Properties {

        /** LinkControl link */
        link?: (number|null);

        /** LinkControl open */
        open?: (Open.$Properties|null);

        /** LinkControl accept */
        accept?: (Accept.$Properties|null);

        /** LinkControl credit */
        credit?: (Credit.$Properties|null);

        /** LinkControl sync */
        sync?: (Sync.$Properties|null);

        /** LinkControl finish */
        finish?: (Finish.$Properties|null);

        /** LinkControl close */
        close?: (Close.$Properties|null);

        /** LinkControl kind */
        kind?: ("open"|"accept"|"credit"|"sync"|"finish"|"close");

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Narrowed shape of a LinkControl. */
    type $Shape = {
      link?: number|null;
      open?: Open.$Shape|null;
      accept?: Accept.$Shape|null;
      credit?: Credit.$Shape|null;
      sync?: Sync.$Shape|null;
      finish?: Finish.$Shape|null;
      close?: Close.$Shape|null;
      $unknowns?: Uint8Array[];
    } & (
      ({ kind?: undefined; open?: null; accept?: null; credit?: null; sync?: null; finish?: null; close?: null }|{ kind?: "open"; open: Open.$Shape; accept?: null; credit?: null; sync?: null; finish?: null; close?: null }|{ kind?: "accept"; open?: null; accept: Accept.$Shape; credit?: null; sync?: null; finish?: null; close?: null }|{ kind?: "credit"; open?: null; accept?: null; credit: Credit.$Shape; sync?: null; finish?: null; close?: null }|{ kind?: "sync"; open?: null; accept?: null; credit?: null; sync: Sync.$Shape; finish?: null; close?: null }|{ kind?: "finish"; open?: null; accept?: null; credit?: null; sync?: null; finish: Finish.$Shape; close?: null }|{ kind?: "close"; open?: null; accept?: null; credit?: null; sync?: null; finish?: null; close: Close.$Shape })
    );
}

/**
 * Properties of an Open.
 * @deprecated Use Open.$Properties instead.
 */
export interface IOpen extends Open.$Properties {
}

/** Represents an Open. */
export class Open {

    /**
     * Constructs a new Open.
     * @param [properties] Properties to set
     */
    constructor(properties?: Open.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Open service. */
    service: number;

    /** Open limit. */
    limit: (number|Long);

    /** Open maxMessageBytes. */
    maxMessageBytes: number;

    /** Open tag. */
    tag: number;

    /**
     * Encodes the specified Open message. Does not implicitly {@link Open.verify|verify} messages.
     * @param message Open message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Open.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Open message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Open & Open.$Shape} Open
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Open & Open.$Shape;
}

export namespace Open {

    /** Properties of an Open. */
    interface $Properties {

        /** Open service */
        service?: (number|null);

        /** Open limit */
        limit?: (number|Long|null);

        /** Open maxMessageBytes */
        maxMessageBytes?: (number|null);

        /** Open tag */
        tag?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Open. */
    type $Shape = Open.$Properties;
}

/**
 * Properties of an Accept.
 * @deprecated Use Accept.$Properties instead.
 */
export interface IAccept extends Accept.$Properties {
}

/** Represents an Accept. */
export class Accept {

    /**
     * Constructs a new Accept.
     * @param [properties] Properties to set
     */
    constructor(properties?: Accept.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Accept limit. */
    limit: (number|Long);

    /** Accept maxMessageBytes. */
    maxMessageBytes: number;

    /**
     * Encodes the specified Accept message. Does not implicitly {@link Accept.verify|verify} messages.
     * @param message Accept message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Accept.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes an Accept message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Accept & Accept.$Shape} Accept
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Accept & Accept.$Shape;
}

export namespace Accept {

    /** Properties of an Accept. */
    interface $Properties {

        /** Accept limit */
        limit?: (number|Long|null);

        /** Accept maxMessageBytes */
        maxMessageBytes?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of an Accept. */
    type $Shape = Accept.$Properties;
}

/**
 * Properties of a Credit.
 * @deprecated Use Credit.$Properties instead.
 */
export interface ICredit extends Credit.$Properties {
}

/** Represents a Credit. */
export class Credit {

    /**
     * Constructs a new Credit.
     * @param [properties] Properties to set
     */
    constructor(properties?: Credit.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Credit delivered. */
    delivered: (number|Long);

    /** Credit consumed. */
    consumed: (number|Long);

    /** Credit limit. */
    limit: (number|Long);

    /** Credit last. */
    last: boolean;

    /**
     * Encodes the specified Credit message. Does not implicitly {@link Credit.verify|verify} messages.
     * @param message Credit message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Credit.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Credit message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Credit & Credit.$Shape} Credit
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Credit & Credit.$Shape;
}

export namespace Credit {

    /** Properties of a Credit. */
    interface $Properties {

        /** Credit delivered */
        delivered?: (number|Long|null);

        /** Credit consumed */
        consumed?: (number|Long|null);

        /** Credit limit */
        limit?: (number|Long|null);

        /** Credit last */
        last?: (boolean|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Credit. */
    type $Shape = Credit.$Properties;
}

/**
 * Properties of a Sync.
 * @deprecated Use Sync.$Properties instead.
 */
export interface ISync extends Sync.$Properties {
}

/** Represents a Sync. */
export class Sync {

    /**
     * Constructs a new Sync.
     * @param [properties] Properties to set
     */
    constructor(properties?: Sync.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Sync messages. */
    messages: (number|Long);

    /**
     * Encodes the specified Sync message. Does not implicitly {@link Sync.verify|verify} messages.
     * @param message Sync message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Sync.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Sync message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Sync & Sync.$Shape} Sync
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Sync & Sync.$Shape;
}

export namespace Sync {

    /** Properties of a Sync. */
    interface $Properties {

        /** Sync messages */
        messages?: (number|Long|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Sync. */
    type $Shape = Sync.$Properties;
}

/**
 * Properties of a Finish.
 * @deprecated Use Finish.$Properties instead.
 */
export interface IFinish extends Finish.$Properties {
}

/** Represents a Finish. */
export class Finish {

    /**
     * Constructs a new Finish.
     * @param [properties] Properties to set
     */
    constructor(properties?: Finish.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /**
     * Encodes the specified Finish message. Does not implicitly {@link Finish.verify|verify} messages.
     * @param message Finish message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Finish.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Finish message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Finish & Finish.$Shape} Finish
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Finish & Finish.$Shape;
}

export namespace Finish {

    /** Properties of a Finish. */
    interface $Properties {

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Finish. */
    type $Shape = Finish.$Properties;
}

/**
 * Properties of a Close.
 * @deprecated Use Close.$Properties instead.
 */
export interface IClose extends Close.$Properties {
}

/** Represents a Close. */
export class Close {

    /**
     * Constructs a new Close.
     * @param [properties] Properties to set
     */
    constructor(properties?: Close.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** Close delivered. */
    delivered: (number|Long);

    /** Close code. */
    code: string;

    /** Close reason. */
    reason: string;

    /**
     * Encodes the specified Close message. Does not implicitly {@link Close.verify|verify} messages.
     * @param message Close message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: Close.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a Close message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {Close & Close.$Shape} Close
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): Close & Close.$Shape;
}

export namespace Close {

    /** Properties of a Close. */
    interface $Properties {

        /** Close delivered */
        delivered?: (number|Long|null);

        /** Close code */
        code?: (string|null);

        /** Close reason */
        reason?: (string|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a Close. */
    type $Shape = Close.$Properties;
}

/**
 * Properties of a SignedRecord.
 * @deprecated Use SignedRecord.$Properties instead.
 */
export interface ISignedRecord extends SignedRecord.$Properties {
}

/** Represents a SignedRecord. */
export class SignedRecord {

    /**
     * Constructs a new SignedRecord.
     * @param [properties] Properties to set
     */
    constructor(properties?: SignedRecord.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** SignedRecord record. */
    record: Uint8Array;

    /** SignedRecord signature. */
    signature: Uint8Array;

    /**
     * Encodes the specified SignedRecord message. Does not implicitly {@link SignedRecord.verify|verify} messages.
     * @param message SignedRecord message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: SignedRecord.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a SignedRecord message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {SignedRecord & SignedRecord.$Shape} SignedRecord
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): SignedRecord & SignedRecord.$Shape;
}

export namespace SignedRecord {

    /** Properties of a SignedRecord. */
    interface $Properties {

        /** SignedRecord record */
        record?: (Uint8Array|null);

        /** SignedRecord signature */
        signature?: (Uint8Array|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a SignedRecord. */
    type $Shape = SignedRecord.$Properties;
}

/**
 * Properties of a NodeRecord.
 * @deprecated Use NodeRecord.$Properties instead.
 */
export interface INodeRecord extends NodeRecord.$Properties {
}

/** Represents a NodeRecord. */
export class NodeRecord {

    /**
     * Constructs a new NodeRecord.
     * @param [properties] Properties to set
     */
    constructor(properties?: NodeRecord.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** NodeRecord name. */
    name: string;

    /** NodeRecord publicKey. */
    publicKey: Uint8Array;

    /** NodeRecord nonce. */
    nonce: Uint8Array;

    /** NodeRecord sequence. */
    sequence: number;

    /** NodeRecord endpoints. */
    endpoints: RecordEndpoint.$Properties[];

    /** NodeRecord relays. */
    relays: Uint8Array[];

    /** NodeRecord isRelay. */
    isRelay: boolean;

    /** NodeRecord isHidden. */
    isHidden: boolean;

    /** NodeRecord certificate. */
    certificate: Uint8Array;

    /** NodeRecord endorsement. */
    endorsement: Uint8Array;

    /** NodeRecord version. */
    version: number;

    /**
     * Encodes the specified NodeRecord message. Does not implicitly {@link NodeRecord.verify|verify} messages.
     * @param message NodeRecord message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: NodeRecord.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a NodeRecord message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {NodeRecord & NodeRecord.$Shape} NodeRecord
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): NodeRecord & NodeRecord.$Shape;
}

export namespace NodeRecord {

    /** Properties of a NodeRecord. */
    interface $Properties {

        /** NodeRecord name */
        name?: (string|null);

        /** NodeRecord publicKey */
        publicKey?: (Uint8Array|null);

        /** NodeRecord nonce */
        nonce?: (Uint8Array|null);

        /** NodeRecord sequence */
        sequence?: (number|null);

        /** NodeRecord endpoints */
        endpoints?: (RecordEndpoint.$Properties[]|null);

        /** NodeRecord relays */
        relays?: (Uint8Array[]|null);

        /** NodeRecord isRelay */
        isRelay?: (boolean|null);

        /** NodeRecord isHidden */
        isHidden?: (boolean|null);

        /** NodeRecord certificate */
        certificate?: (Uint8Array|null);

        /** NodeRecord endorsement */
        endorsement?: (Uint8Array|null);

        /** NodeRecord version */
        version?: (number|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a NodeRecord. */
    type $Shape = NodeRecord.$Properties;
}

/**
 * Properties of a RecordEndpoint.
 * @deprecated Use RecordEndpoint.$Properties instead.
 */
export interface IRecordEndpoint extends RecordEndpoint.$Properties {
}

/** Represents a RecordEndpoint. */
export class RecordEndpoint {

    /**
     * Constructs a new RecordEndpoint.
     * @param [properties] Properties to set
     */
    constructor(properties?: RecordEndpoint.$Properties);

    /** Unknown fields preserved while decoding when enabled */
    $unknowns?: Uint8Array[];

    /** RecordEndpoint category. */
    category: string;

    /** RecordEndpoint addr. */
    addr: string;

    /** RecordEndpoint port. */
    port: number;

    /** RecordEndpoint path. */
    path: string;

    /**
     * Encodes the specified RecordEndpoint message. Does not implicitly {@link RecordEndpoint.verify|verify} messages.
     * @param message RecordEndpoint message or plain object to encode
     * @param [writer] Writer to encode to
     * @returns Writer
     */
    static encode(message: RecordEndpoint.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

    /**
     * Decodes a RecordEndpoint message from the specified reader or buffer.
     * @param reader Reader or buffer to decode from
     * @param [length] Message length if known beforehand
     * @returns {RecordEndpoint & RecordEndpoint.$Shape} RecordEndpoint
     * @throws {Error} If the payload is not a reader or valid buffer
     * @throws {$protobuf.util.ProtocolError} If required fields are missing
     */
    static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): RecordEndpoint & RecordEndpoint.$Shape;
}

export namespace RecordEndpoint {

    /** Properties of a RecordEndpoint. */
    interface $Properties {

        /** RecordEndpoint category */
        category?: (string|null);

        /** RecordEndpoint addr */
        addr?: (string|null);

        /** RecordEndpoint port */
        port?: (number|null);

        /** RecordEndpoint path */
        path?: (string|null);

        /** Unknown fields preserved while decoding when enabled */
        $unknowns?: Uint8Array[];
    }

    /** Shape of a RecordEndpoint. */
    type $Shape = RecordEndpoint.$Properties;
}
