import { workloadsOf } from '../measure';
import { atMost, figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/sweep')>('sweep');
const [FEW, MANY] = [100, 500];

export const sections = {
  sweep() {
    const [few = NaN, many = NaN] = measure('sweep', [{ actions: FEW }, { actions: MANY }]);
    table('A sweep of an app with 500 epics', 'actions', 'in all', 'ms for each');
    row(figure(FEW), `${figure(few)} s`, figure((few * 1000) / FEW));
    row(figure(MANY), atMost(many, 60, ' s'), figure((many * 1000) / MANY));
    console.log(
      `\nThe cost of an action among ${MANY}, to that among ${FEW}: ${atMost(many / MANY / (few / FEW), 1.2)}`,
    );
  },
};
