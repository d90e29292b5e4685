// A request whose answer a screen shows. It is asked again whenever it, a file or an edit changes.
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { activity, ask, cancel } from "./engine";
import { Messages } from "./parts";
import type { Message, Operation, Operations } from "./protocol";
import { histories, revision } from "./state";
import { faultsOf, Stopped } from "./thread";
import { say } from "./words";

export interface Asked<T> {
  value?: T;
  notes: Message[];
  faults?: Message[];
  /** Whether this is still the answer to an earlier request. */
  isStale: boolean;
  /** Differs for each answer. */
  serial: number;
  /** There if the worker stopped, so that asking again may help. */
  again?: () => void;
}

let serial = 0;

export function useAsked<O extends Operation, T = Operations[O][1]>(
  op: O,
  request: Operations[O][0] | null,
  followsEdits = true,
): Asked<T> {
  const [tries, setTries] = useState(0);
  const edits = followsEdits ? Object.values(histories.value).map((it) => [it.steps.length, it.undone.length]) : null;
  const key = JSON.stringify([request, revision.value, edits, tries]);
  const [last, setLast] = useState<Omit<Asked<T>, "isStale"> & { key: string }>({ notes: [], serial: 0, key: "" });
  useEffect(() => {
    let isWanted = true;
    const settle = (found: Partial<Asked<T>>) => isWanted && setLast({ notes: [], ...found, serial: ++serial, key });
    const fail = (error: unknown) =>
      settle({ faults: faultsOf(error), again: error instanceof Stopped ? () => setTries(tries + 1) : undefined });
    if (request)
      ask(op, request, () => isWanted).then(({ value, notes }) => settle({ value: value as T, notes }), fail);
    else settle({});
    return () => {
      isWanted = false;
    };
  }, [key]);
  return { ...last, isStale: last.key !== key };
}

/** The answer once it is there, or why there is none. */
export function Shown<T>({ of, children }: { of: Asked<T>; children: (value: T) => ComponentChildren }) {
  if (of.faults && !of.isStale) {
    return (
      <div class="failure" role="alert">
        <Messages of={of.faults} />
        {of.again && (
          <button type="button" onClick={of.again}>
            {say("try-again")}
          </button>
        )}
      </div>
    );
  }
  if (of.value === undefined || of.isStale) {
    return (
      <div class="waiting" aria-busy="true">
        {activity.value && (
          <button type="button" class="in-dialog" onClick={cancel}>
            {say("cancel")}
          </button>
        )}
      </div>
    );
  }
  return <>{children(of.value)}</>;
}
