import type { ReactNode } from 'react';
import { once } from './once';

/** Its outer element stays when the message goes, so that the focus has a place to go to. */
export function Failure({
  message,
  onRetry,
}: {
  message: string | null | undefined;
  onRetry?: (() => void) | undefined;
}): ReactNode {
  return (
    <div tabIndex={-1}>
      {message && (
        <div className="failure" role="alert">
          <span>{message}</span>
          {onRetry && <button onClick={once(onRetry)}>Retry</button>}
        </div>
      )}
    </div>
  );
}
