import { Component, Suspense, type ReactNode } from 'react';

/** Shows `wait` while its children suspend, and `caught` with the message if one throws. */
export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};
  static getDerivedStateFromError = (error: Error) => ({ error });
  override render() {
    const { error } = this.state;
    return error ? (
      `caught ${error.message}`
    ) : (
      <Suspense fallback="wait">{this.props.children}</Suspense>
    );
  }
}
