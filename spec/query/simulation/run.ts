// Plays many schedules: `npx tsx spec/query/simulation/run.ts <count> [first seed]`.
import { playMany } from '../../outbox/simulation/play-many';
import { playSchedule } from './schedule';

void playMany(playSchedule);
