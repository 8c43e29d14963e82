import { defineModule } from 'epic-runtime';
import { watchedInputs } from 'epic-runtime/query';
import type { Action } from 'redux';
import {
  combineLatest,
  distinctUntilChanged,
  EMPTY,
  map,
  mergeMap,
  repeat,
  retry,
  switchMap,
} from 'rxjs';
import type { Frame } from '../../api-types';
import type { Api } from '../../app/api-client';
import { detail } from '../detail/detail';
import { faults, isDown } from '../faults/faults';
import { withOwnId, type IdState } from './ids';
import { noteDeleted, notes, noteSaved, toShown } from './notes';
import { outbox, serverIds } from './writes';

/** A real app would wait longer each time. This server is on the same machine. */
const RECONNECT_MS = 2000;

function actionsOf(frame: Frame, state: IdState): Action[] {
  if (frame.type === 'joined') {
    // The read brings what changed while nobody listened. What an outage held up can go on too.
    const failed = detail.entry(state, frame.room).error ? [detail.refetch(frame.room)] : [];
    return [notes.refetch(frame.room), outbox.retry(), ...failed];
  }
  if (frame.type === 'deleted') return [noteDeleted(withOwnId(state.serverIds, frame.note))];
  return toShown(state, frame.note.name, [frame.note]).map((note) => noteSaved(note));
}

/** Holds one socket, and joins the rooms of the packages whose notes are on show. */
export const live = defineModule({
  name: 'live',
  requires: [faults, notes, outbox, serverIds],
  epic(action$, state$, { api }: { api: Api }) {
    const interest$ = combineLatest({
      rooms: watchedInputs(action$, notes),
      chatty: state$.pipe(
        map((state) => state.faults.chatty),
        distinctUntilChanged(),
      ),
    });
    const frame$ = api
      .listen(interest$)
      .pipe(retry({ delay: RECONNECT_MS }), repeat({ delay: RECONNECT_MS }));

    return isDown(state$).pipe(
      switchMap((down) => (down ? EMPTY : frame$)),
      mergeMap((frame) => actionsOf(frame, state$.value)),
    );
  },
});
