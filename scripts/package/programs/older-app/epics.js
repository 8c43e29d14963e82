// Each epic but the last two has one fault.
const { combineEpics } = require('redux-observable');
const { EMPTY, interval, of } = require('rxjs');
const { ajax } = require('rxjs/ajax');
const {
  catchError,
  concatMap,
  debounceTime,
  map,
  mergeMap,
  switchMap,
  take,
} = require('rxjs/operators');
const types = require('./action-types');

const answer = (type) => map(() => ({ type }));
const orFail = catchError(() => of({ type: 'notes/failed' }));

const stuck = (action$) =>
  action$
    .ofType(types.LOAD)
    .pipe(switchMap(() => ajax('/notes').pipe(answer('notes/loaded'), orFail)));

const lost = (action$, _, { api }) =>
  action$
    .ofType(types.SAVE)
    .pipe(switchMap(({ payload }) => api.saveNote(payload).pipe(answer('notes/saved'), orFail)));

const crash = (action$, _, { api }) =>
  action$
    .ofType(types.SHARE)
    .pipe(mergeMap(({ payload }) => api.share(payload).pipe(answer('notes/shared'))));

const deaf = (action$, _, { api }) =>
  action$.ofType(types.FIND).pipe(
    debounceTime(300),
    switchMap(({ payload }) => api.find(payload)),
    answer('notes/found'),
    orFail,
  );

const loop = (action$) => action$.ofType(types.TRACK);

const sound = (action$, _, { api }) =>
  action$
    .ofType(types.COUNT)
    .pipe(concatMap(() => api.count().pipe(answer('notes/counted'), orFail)));

const poll = (action$) =>
  action$.pipe(
    take(1),
    mergeMap(() => interval(30_000)),
    mergeMap(() =>
      ajax('/unread').pipe(
        answer('notes/polled'),
        catchError(() => EMPTY),
      ),
    ),
  );

exports.rootEpic = combineEpics(stuck, lost, crash, deaf, loop, sound, poll);
