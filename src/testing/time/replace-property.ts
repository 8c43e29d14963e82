/** Gives an object's property another value, and returns a function that undoes it. */
export function replaceProperty(owner: object, name: string, value: unknown): () => void {
  const before = Object.getOwnPropertyDescriptor(owner, name);
  const { enumerable = false, configurable = true } = before ?? {};
  Object.defineProperty(owner, name, { value, enumerable, writable: true, configurable });

  return () => {
    // Whoever has replaced it since, such as a runner that took its fake timers away, has the say.
    if (Reflect.get(owner, name) !== value) return;
    if (before) Object.defineProperty(owner, name, before);
    else Reflect.deleteProperty(owner, name);
  };
}
