// Workers that run one job together talk directly, since a job has thousands of exchanges.
import type { Team } from "./protocol";

/** A channel between every two of `size` members. */
export function formTeam(size: number): Team[] {
  const teams = Array.from({ length: size }, (): Team => Array<null>(size).fill(null));
  teams.forEach((own, rank) => {
    teams.slice(0, rank).forEach((other, otherRank) => {
      ({ port1: own[otherRank], port2: other[rank] } = new MessageChannel());
    });
  });
  return teams;
}

/**
 * Sends a message to all, and gives all members' messages by rank. A member may be one exchange
 * ahead.
 */
export function exchanger(team: Team): (message: Uint32Array) => Promise<Uint32Array[]> {
  let wake: (() => void) | undefined;
  const inboxes = team.map((port) => {
    const inbox: Uint32Array[] = [];
    if (port) {
      port.onmessage = ({ data }: MessageEvent<Uint32Array>) => {
        inbox.push(data);
        wake?.();
      };
    }
    return inbox;
  });
  return async (message) => {
    for (const port of team) port?.postMessage(message);
    inboxes[team.indexOf(null)]?.push(message);
    while (inboxes.some((inbox) => inbox.length === 0))
      await new Promise<void>((resolve) => (wake = resolve));
    return inboxes.flatMap((inbox) => inbox.splice(0, 1));
  };
}
