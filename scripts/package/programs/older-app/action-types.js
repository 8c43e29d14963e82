module.exports = {
  LOAD: 'notes/load',
  SAVE: 'notes/save',
  SHARE: 'notes/share',
  FIND: 'notes/find',
  TRACK: 'notes/track',
  COUNT: 'notes/count',
};
