// A Server Component imports this file, and so reaches the React entry, which is a client boundary.
// The webpack build fails if that boundary has an `export *`.
import { useQuery } from 'epic-runtime/react';
import { article } from '../article';

export const LATEST = 'latest';

export const useLatest = () => useQuery(article, LATEST);
