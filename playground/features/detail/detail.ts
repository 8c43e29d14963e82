import { apiQuery } from '../../app/api-request';
import { faults, serverBack } from '../faults/faults';

/** The packages that were opened lately. `createStores` stores it, so they show with no server. */
export const detail = apiQuery({
  name: 'detail',
  requires: [faults],
  work: (name: string, context) => context.dependencies.api.detail(name, context),
}).staleOn(serverBack);
