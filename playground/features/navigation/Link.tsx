import type { Runtime, StateOf } from 'epic-runtime';
import { createContext, type MouseEvent, type ReactNode } from 'react';
import {
  createDispatchHook,
  createSelectorHook,
  Provider,
  type ReactReduxContextValue,
} from 'react-redux';
import { followed, type route } from './navigation';
import { pathOf, type Route } from './route';

// A context of its own lets components use this runtime beside the one in the usual Provider.
const context = createContext<ReactReduxContextValue | null>(null);
const useNavigationState = createSelectorHook(context).withTypes<StateOf<typeof route>>();
const useNavigationDispatch = createDispatchHook(context);

export function NavigationProvider({
  store,
  children,
}: {
  store: Runtime;
  children: ReactNode;
}): ReactNode {
  return (
    <Provider store={store} context={context}>
      {children}
    </Provider>
  );
}

export function useRoute(): Route {
  return useNavigationState((state) => state.route);
}

export function Link({ to, children }: { to: Route; children: ReactNode }): ReactNode {
  const path = pathOf(to);
  const current = useNavigationState((state) => pathOf(state.route) === path);
  const dispatch = useNavigationDispatch();

  function follow(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    dispatch(followed(to));
  }

  return (
    <a href={path} aria-current={current ? 'page' : undefined} onClick={follow}>
      {children}
    </a>
  );
}

export function PackageLink({ name }: { name: string }): ReactNode {
  return <Link to={{ page: 'package', name }}>{name}</Link>;
}
