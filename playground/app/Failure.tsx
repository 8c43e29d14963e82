import type { ReactNode } from 'react';

export function Failure({
  message,
  onRetry,
}: {
  message: string;
  onRetry?: (() => void) | undefined;
}): ReactNode {
  return (
    <div className="failure" role="alert">
      <span>{message}</span>
      {onRetry && <button onClick={onRetry}>Retry</button>}
    </div>
  );
}
