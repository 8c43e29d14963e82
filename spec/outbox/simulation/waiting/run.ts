// Plays many schedules: `npx tsx spec/outbox/simulation/waiting/run.ts <count> [first seed]`.
import { playMany } from '../play-many';
import { playWaiting } from './schedule';

void playMany(playWaiting);
