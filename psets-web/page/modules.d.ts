// What the build puts in the place of these imports.
declare module "*.txt" {
  const text: string;
  export default text;
}
declare module "*.ifc" {
  const text: string;
  export default text;
}
declare module "*.csv" {
  const text: string;
  export default text;
}
declare module "brotli.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
declare module "bindings" {
  export default function init(options: { module_or_path: Uint8Array }): Promise<unknown>;
  export function ask(request: string): string;
}
