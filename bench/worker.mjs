// Runs one job of one workload, and prints its figure. Each job gets a process of its own.
import process from 'node:process';

const [url, name, job] = process.argv.slice(2);
const workloads = await import(url);
console.log(await workloads[name](JSON.parse(job)));
