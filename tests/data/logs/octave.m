% Writes the octave-* files. Run it in this folder.
t = (0:2)' / 2;
y = single([1.5, -2, 3.25]);
u = uint8([20; 21; 22]);
tall = [1 5; 2 6; 3 7; 4 8];
wide = tall';
rig.a = [1 2];
save('-v6', 'octave-v6.mat', 't', 'y', 'u', 'tall', 'wide', 'rig');
save('-v7', 'octave-v7.mat', 't', 'y', 'u', 'tall', 'wide', 'rig');
