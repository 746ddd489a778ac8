import 'purlin/testing';
import { HomeController } from '../../areas/home/controllers/home.controller.js';

describe('HomeController', () => {
  it('shows the home page', () => {
    expect(new HomeController().index()).toRenderView();
  });
});
