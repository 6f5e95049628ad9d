import { render } from 'preact';

render(<h1>Gatefold</h1>, document.getElementById('portal')!);
