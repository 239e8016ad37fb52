// What wasm-bindgen makes of `viewer/src/app/browser.rs`.

export default function load(from: { module_or_path: Response }): Promise<unknown>;

export function start(canvas: HTMLCanvasElement, link: string, isSpectator: boolean): Promise<void>;
