/** The parts of the API's answers that the page uses. */

import { Child } from "./dom.js";

declare global {
    /** Chart.js, which a script of its own has loaded. */
    class Chart {
        constructor(canvas: HTMLCanvasElement, configuration: object);
        static defaults: { font: { family: string } };
        destroy(): void;
    }
}

export interface View<Given = Status> {
    /** Fetches what it needs besides the status, and gives its content. */
    render(status: Given): Promise<Child[]>;
    /** Draws on its canvases, once the content is in the document. */
    paint?(): void;
    close?(): void;
}

export interface Field {
    key: string;
    label: string;
    unit: string;
    decimals: number;
    kind: string;
    device_class: string | null;
    diagnostic: boolean;
}

export interface Device {
    key: string;
    state: Record<string, unknown> | null;
    fields: Field[];
}

export interface Identity {
    model: string | null;
    channel: string | null;
    id: string | null;
}

export interface Heard extends Device, Identity {
    model: string;
    last_seen: string | null;
    snr_db: number | null;
}

export interface Sensor extends Heard {
    name: string;
    area: string | null;
    configured: boolean;
    available: boolean;
    period_s: number | null;
    reception_pct: number | null;
    receivers: Record<string, number | null>;
    successors: string[];
}

export interface Station extends Device {
    name: string;
    sensors: string[];
    waiting_for: string[];
}

export interface Candidate extends Heard {
    transmissions: number;
    reason: string;
    may_replace: string[];
}

export interface IgnoreRule extends Identity {
    configured: boolean;
}

export interface Decision {
    time: string;
    decision: string;
    reason: string;
    field?: string;
    value?: number;
}

export interface History {
    range: "day" | "week" | "month" | "year";
    from_ms: number;
    to_ms: number;
    step_s: number;
    fields: Field[];
    rows: {
        time_ms: number;
        transmissions: number;
        missed: number;
        values: Record<string, { mean?: number, min?: number, max?: number, sum?: number } | undefined>;
    }[];
}

export interface Input {
    name: string;
    type: string;
    state: string;
    healthy: boolean;
    device?: string;
    on_air?: boolean;
    finding: { problem: string, cure: string } | null;
    can_tune: boolean;
    reopens: number;
    samples: number;
    edges: number;
    dropped: number;
    malformed: number;
    bursts: number;
    unknown_bursts: number;
    shed_bursts: number;
    transmissions: number;
    alerts: number;
    rejections: Record<string, number>;
    capture: { mode: string, folder: string | null, saved: number, error: string | null };
    frequency_hz?: number;
    hops_hz?: number[];
    sample_rate_hz?: number;
    gain?: string | number;
    gain_db?: number;
    ppm?: number;
    noise_dbfs?: number;
    clipping?: number;
}

export interface Spectrum {
    sequence: number;
    frequency_hz: number;
    sample_rate_hz: number;
    rows: { time_ms: number, levels_dbfs: number[] }[];
    bursts: { time_ms: number, duration_ms: number, offset_hz: number, read: boolean, model: string | null }[];
}

export interface Alert {
    id: string;
    header: string;
    event_name: string;
    significance: string;
    places: string[];
    sentence: string;
    received: string;
    expires: string | null;
    input: string | null;
    test: boolean;
    clock_trusted: boolean;
    recording: string | null;
    deliveries: { name: string, state: string, attempts: number, error: string | null }[];
}

export interface Status {
    version: string;
    name: string;
    role: "gateway" | "receiver";
    problems: string[];
    time: string;
    uptime_s: number;
    log_level: string;
    health: { healthy: boolean, level: "good" | "warn" | "bad", summary: string };
    broker: { connected: boolean, error: string | null, published: number, dropped: number };
    homeassistant: { status: string | null };
    report: { mailed: boolean };
    inputs: Input[];
    sensors: {
        candidates: number,
        permit_join: boolean,
        permit_join_s: number,
        store: { ok: boolean, problem: string | null },
    } | null;
    alerts: {
        active: Alert[],
        problem: boolean,
        problem_reason: string | null,
        last_weekly_test: string | null,
        stations: { input: string, on_air: boolean, frequency_hz: number | null }[],
        forwarders: { name: string, type: string, pending: number, error: string | null }[],
        sip: { registered: boolean, error: string | null, calls: number, codec: string, gain_db: number } | null,
    } | null;
}

/** Only a gateway keeps sensors and alerts, and only it has the views that show them. */
export type GatewayStatus = Status & { sensors: object, alerts: object };
