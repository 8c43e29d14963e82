// Angular's own packages are linked at run time, which its CLI would do in the build.
import '@angular/compiler';
import { createComponent } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { LikeButton, RUNTIME } from './angular-out/like-button.js';
import { PostSummary } from './angular-out/post-summary.js';

const app = await bootstrapApplication(LikeButton);
const summary = createComponent(PostSummary, {
  environmentInjector: app.injector,
  hostElement: globalThis.document.querySelector('post-summary'),
});
const showSummary = (id) => summary.setInput('id', id);
showSummary('a');
app.attachView(summary.hostView);
Object.assign(globalThis, { app, runtime: app.injector.get(RUNTIME), showSummary });
