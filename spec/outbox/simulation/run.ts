// Plays many schedules: `npx tsx spec/outbox/simulation/run.ts <count> [first seed]`.
import { playMany } from './play-many';
import { playSchedule } from './schedule';

void playMany(playSchedule);
