// One process, so that the tests share one browser and one server.
import './explorer.browser';
import './inspector.browser';
import './notes.browser';
import './pages.browser';
