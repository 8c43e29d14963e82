import { createApp, h, ref } from 'vue';
import Draft from './Draft.vue';
import LikeButton from './LikeButton.vue';
import Summary from './Summary.vue';

const id = ref('a');
createApp(() => [h(LikeButton), h(Draft), h(Summary, { id: id.value })]).mount('#app');
globalThis.showSummary = (next) => (id.value = next);
