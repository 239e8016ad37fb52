// What another server spends, in CPU and bytes, on each boat update that it delivers to spectators
// who all see the whole fleet. Prints one line of JSON.
//
//   node fanout.mjs colyseus|signalk BOATS SPECTATORS HZ
//
// Signal K listens on every address, so run this in a network namespace, as deploy/compare does.
// Colyseus moves its boats inside the server, so it pays nothing for ingest. Neither stores a fix.

import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";

/**
 * @typedef {object} Boat
 * @property {number} lat
 * @property {number} lon
 * @property {number} cog Degrees.
 * @property {number} sog Metres a second.
 * @property {number} hdg Degrees.
 */

/**
 * @typedef {object} Peer
 * @property {() => string[]} prepare Gives the arguments of `node` that start the server.
 * @property {number} startMs How long the server is given to start.
 * @property {() => Promise<WebSocket>} spectate
 * @property {() => Promise<void>} [feed] Starts sending the fleet, if the server does not move it.
 * @property {number} updatesPerMessage
 */

const PORT = 4567;
const ADDRESS = `127.0.0.1:${PORT}`;
const WARM_UP_S = 4;
const MEASURED_S = 15;
/** The unit of the times in /proc/PID/stat. */
const TICKS_PER_S = 100;
const RADIANS_PER_DEGREE = Math.PI / 180;
const METRES_PER_DEGREE_NORTH = 111320;
/** At the fleet's latitude. */
const METRES_PER_DEGREE_EAST = 83560;
const COLYSEUS_JOIN_ROOM = 10;

const name = process.argv[2];
const [boats, spectators, hz] = process.argv.slice(3, 6).map(Number);

/** @returns {Boat[]} */
function launchFleet() {
  return Array.from({ length: boats }, (_, i) => ({
    lat: 41.35 + i * 1e-4,
    lon: 2.2,
    cog: (i * 37) % 360,
    sog: 3,
    hdg: 0,
  }));
}

/**
 * Moves a boat on by one tick.
 * @param {Boat} boat
 */
function sail(boat) {
  boat.cog = (boat.cog + (Math.random() - 0.5) * 4 + 360) % 360;
  boat.hdg = (boat.cog + 3) % 360;
  boat.sog = 3 + Math.random() * 0.4;
  const metres = boat.sog / hz;
  boat.lat += (metres * Math.cos(boat.cog * RADIANS_PER_DEGREE)) / METRES_PER_DEGREE_NORTH;
  boat.lon += (metres * Math.sin(boat.cog * RADIANS_PER_DEGREE)) / METRES_PER_DEGREE_EAST;
}

async function serveColyseus() {
  const { Room, Server } = await import("@colyseus/core");
  const { WebSocketTransport } = await import("@colyseus/ws-transport");
  const { schema } = await import("@colyseus/schema");
  const BoatState = schema({ lat: "int32", lon: "int32", cog: "uint16", sog: "uint16", hdg: "uint16" });
  const RaceState = schema({ boats: [BoatState] });
  const fleet = launchFleet();

  class Race extends Room {
    onCreate() {
      const state = new RaceState();
      this.state = state;
      // One patch for each move, and none in between.
      this.patchRate = null;
      fleet.forEach(() => state.boats.push(new BoatState()));
      setInterval(() => {
        fleet.forEach((boat, i) => {
          sail(boat);
          Object.assign(state.boats[i], {
            lat: Math.round(boat.lat * 1e6),
            lon: Math.round(boat.lon * 1e6),
            cog: Math.round(boat.cog * 10),
            sog: Math.round(boat.sog * 100),
            hdg: Math.round(boat.hdg * 10),
          });
        });
        this.broadcastPatch();
      }, 1000 / hz);
    }
  }

  const server = new Server({ transport: new WebSocketTransport(), greet: false });
  server.define("race", Race);
  await server.listen(PORT, "127.0.0.1");
}

async function joinColyseus() {
  const answer = await fetch(`http://${ADDRESS}/matchmake/joinOrCreate/race`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: "{}",
  });
  const seat = /** @type {{processId: string, roomId: string, sessionId: string}} */ (await answer.json());
  const socket = new WebSocket(`ws://${ADDRESS}/${seat.processId}/${seat.roomId}?sessionId=${seat.sessionId}`);
  await once(socket, "message");
  socket.send(Buffer.from([COLYSEUS_JOIN_ROOM]));
  return socket;
}

function prepareSignalK() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "signalk-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  const interfaces = { appstore: false, "nmea-tcp": false, tcp: false };
  const settings = { port: PORT, mdns: false, pipedProviders: [], interfaces };
  fs.writeFileSync(path.join(folder, "settings.json"), JSON.stringify(settings));
  return [path.join(import.meta.dirname, "node_modules/signalk-server/bin/signalk-server"), "-c", folder];
}

/** @param {"all" | "none"} subscription */
async function openSignalK(subscription) {
  const socket = new WebSocket(`ws://${ADDRESS}/signalk/v1/stream?subscribe=${subscription}`);
  await once(socket, "open");
  return socket;
}

async function feedSignalK() {
  const socket = await openSignalK("none");
  const fleet = launchFleet();
  setInterval(() => {
    fleet.forEach((boat, i) => {
      sail(boat);
      const values = [
        { path: "navigation.position", value: { latitude: round(boat.lat, 6), longitude: round(boat.lon, 6) } },
        { path: "navigation.speedOverGround", value: round(boat.sog, 2) },
        { path: "navigation.courseOverGroundTrue", value: round(boat.cog * RADIANS_PER_DEGREE, 3) },
        { path: "navigation.headingTrue", value: round(boat.hdg * RADIANS_PER_DEGREE, 3) },
      ];
      const context = `vessels.urn:mrn:imo:mmsi:${224000000 + i}`;
      socket.send(JSON.stringify({ context, updates: [{ timestamp: new Date().toISOString(), values }] }));
    });
  }, 1000 / hz);
}

/**
 * @param {number} value
 * @param {number} decimals
 */
function round(value, decimals) {
  return Number(value.toFixed(decimals));
}

/** @param {number | undefined} pid */
function cpuSeconds(pid) {
  const [user, system] = fs.readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").slice(13, 15).map(Number);
  return (user + system) / TICKS_PER_S;
}

/** @param {number | undefined} pid */
function residentKiB(pid) {
  return Number(/VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
}

/** @param {Peer} peer */
async function measure(peer) {
  const server = spawn(process.execPath, peer.prepare(), { stdio: ["ignore", "ignore", "inherit"] });
  process.prependListener("exit", () => server.kill("SIGKILL"));
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
  await sleep(peer.startMs);

  let bytes = 0;
  let messages = 0;
  for (let i = 0; i < spectators; i++) {
    const socket = await peer.spectate();
    // A spectator that is lost shows in the delivered share.
    socket.on("error", () => {});
    socket.on("message", (/** @type {Buffer} */ message) => {
      bytes += message.length;
      messages++;
    });
  }
  await peer.feed?.();
  await sleep(WARM_UP_S * 1000);

  bytes = messages = 0;
  const before = cpuSeconds(server.pid);
  await sleep(MEASURED_S * 1000);
  const spent = cpuSeconds(server.pid) - before;
  const updates = messages * peer.updatesPerMessage;
  return {
    delivered: round(updates / (boats * spectators * hz * MEASURED_S), 2),
    bytesPerUpdate: round(bytes / updates, 1),
    cpuPercent: round((100 * spent) / MEASURED_S, 1),
    nsPerUpdate: Math.round((1e9 * spent) / updates),
    rssMiB: Math.round(residentKiB(server.pid) / 1024),
  };
}

/** @type {Record<string, Peer>} */
const PEERS = {
  colyseus: {
    prepare: () => [...process.argv.slice(1, 6), "serve"],
    startMs: 3000,
    spectate: joinColyseus,
    updatesPerMessage: boats,
  },
  signalk: {
    prepare: prepareSignalK,
    startMs: 12000,
    spectate: () => openSignalK("all"),
    feed: feedSignalK,
    updatesPerMessage: 1,
  },
};

if (!Object.hasOwn(PEERS, name) || ![boats, spectators, hz].every((number) => number > 0)) {
  console.error("usage: node fanout.mjs colyseus|signalk BOATS SPECTATORS HZ");
  process.exit(2);
} else if (process.argv[6] === "serve") {
  await serveColyseus();
} else {
  console.log(JSON.stringify({ peer: name, boats, spectators, hz, ...(await measure(PEERS[name])) }));
  process.exit(0);
}
