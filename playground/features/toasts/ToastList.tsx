import { useEffectListener } from 'epic-runtime/react';
import { useRef, useState, type ReactNode } from 'react';
import { toast, type Toast } from './toasts';

const SHOWN_MS = 4000;
const MOST_SHOWN = 3;

export function ToastList(): ReactNode {
  const [shown, setShown] = useState<(Toast & { id: number })[]>([]);
  const lastId = useRef(0);

  useEffectListener(toast, ({ payload }) => {
    const id = ++lastId.current;
    setShown((all) => [...all, { ...payload, id }].slice(-MOST_SHOWN));
    setTimeout(() => setShown((all) => all.filter((each) => each.id !== id)), SHOWN_MS);
  });

  return (
    <div className="toasts" role="log" aria-label="Notifications">
      {shown.map(({ id, kind, text }) => (
        <p key={id} className={`toast ${kind}`}>
          {text}
        </p>
      ))}
    </div>
  );
}
