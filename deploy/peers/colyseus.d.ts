// What fanout.mjs uses of Colyseus, so that its types are checked without installing the peers.

declare module "@colyseus/core" {
  export class Room {
    state: object;
    patchRate: number | null;
    broadcastPatch(): boolean;
  }
  export class Server {
    constructor(options: { transport: object; greet: boolean });
    define(name: string, room: typeof Room): void;
    listen(port: number, host: string): Promise<void>;
  }
}

declare module "@colyseus/ws-transport" {
  export class WebSocketTransport {}
}

declare module "@colyseus/schema" {
  type Field = "int32" | "uint16" | [new () => object];
  export function schema<Fields extends Record<string, Field>>(
    fields: Fields,
  ): new () => { [Name in keyof Fields]: Fields[Name] extends [new () => infer Item] ? Item[] : number };
}
