// The namespace `nd.fft`.
export { fftfreq, fftshift, ifftshift, rfftfreq } from './frequencies.js';
export {
  fft,
  fft2,
  fftn,
  type FftnOptions,
  type FftOptions,
  ifft,
  ifft2,
  ifftn,
  irfft,
  rfft,
} from './transforms.js';
