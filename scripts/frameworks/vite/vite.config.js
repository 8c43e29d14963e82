import { svelte } from '@sveltejs/vite-plugin-svelte';
import react from '@vitejs/plugin-react';
import vue from '@vitejs/plugin-vue';
import process from 'node:process';

const address = { host: process.env.HOST, port: Number(process.env.PORT), strictPort: true };

export default {
  plugins: [react(), vue(), svelte({ configFile: false })],
  server: address,
  preview: address,
  build: {
    rolldownOptions: { input: ['react.html', 'vue.html', 'svelte.html', 'angular.html'] },
  },
};
