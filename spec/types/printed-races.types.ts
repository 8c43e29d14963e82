// The tests that the explorer prints for the known races. A spec holds this file to its output.
import { exploreRuntime } from 'epic-runtime/testing';
import * as races from '../testing/explore/races';

declare const mended: boolean;

{
  const options = races.staleSearch(mended);
  await exploreRuntime({
    ...options,
    replay: { gaps: [0, 'skip', 'skip', 300], replies: [301] },
  });
}

{
  const options = races.doubleSubmit(mended);
  await exploreRuntime({
    ...options,
    atEnd: undefined,
    replay: { gaps: ['skip', 'skip', 0, 0], replies: [] },
  });
}

{
  const options = races.replyAfterSignOut(mended);
  await exploreRuntime({
    ...options,
    replay: { gaps: ['skip', 'skip', 0, 0], replies: [] },
  });
}

{
  const options = races.rollbackOverEdit(mended);
  await exploreRuntime({
    ...options,
    replay: { gaps: [0, 'skip', 0], replies: [{ failAfter: 0 }] },
  });
}

{
  const options = races.spinnerAfterFailure(mended);
  await exploreRuntime({
    ...options,
    replay: { gaps: ['skip', 'skip', 0], replies: [{ failAfter: 0 }] },
  });
}

{
  const options = races.savesOutOfOrder(mended);
  await exploreRuntime({
    ...options,
    replay: { gaps: ['skip', 0, 'skip', 0], replies: [1] },
  });
}
