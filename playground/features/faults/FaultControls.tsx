import { useModule } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import { crashAsked, faults, faultsSet } from './faults';

const SWITCHES = [
  ['slow', 'Slow server'],
  ['failing', 'Failing server'],
  ['offline', 'Offline server'],
  ['chatty', 'Server adds notes'],
] as const;

export function FaultControls(): ReactNode {
  const current = useModule(faults);
  const dispatch = useDispatch();

  return (
    <section className="faults" aria-labelledby="faults-title">
      <h2 id="faults-title">Break things</h2>
      {SWITCHES.map(([fault, label]) => (
        <label key={fault}>
          <input
            type="checkbox"
            checked={current[fault]}
            onChange={({ target }) => dispatch(faultsSet({ [fault]: target.checked }))}
          />
          {label}
        </label>
      ))}
      <button onClick={() => dispatch(crashAsked())}>Make an epic throw</button>
    </section>
  );
}
