/** @jest-environment jsdom */
// Runs the other specs of this folder once more, as React Compiler builds them: see compile-specs.cjs.
import { render } from '@testing-library/react';
import './commits.spec';
import './hooks.spec';
import './late-loading.spec';
import './on-release.spec';
import './requests.spec';
import './stored-slices.spec';
import './updates.spec';
import './use-hydrate.spec';
import './use-request.spec';

it('the compiler is at work: it memoises an element', () => {
  const Child = jest.fn(() => null);
  function Parent() {
    return <Child />;
  }
  render(<Parent />).rerender(<Parent />);
  expect(Child).toHaveBeenCalledTimes(1);
});
