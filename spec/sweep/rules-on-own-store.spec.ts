// The specs of the rules once more, each app as a real Redux store with redux-observable.
import { way } from './set-up';

way.isOwnStore = true;

describe.each(['crash', 'deaf', 'stuck', 'loop', 'lost', 'root-handler', 'http', 'never-silent'])(
  "%s, on the app's own store",
  (name) => void jest.requireActual(`./${name}.spec`),
);
