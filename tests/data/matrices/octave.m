% Writes the octave-* files. Run it in this folder.
model = jsondecode(fileread('model.json'));
save('-v6', 'octave-v6.mat', '-struct', 'model');
save('-text', 'octave-text.mat', '-struct', 'model', 'R');
model = structfun(@sparse, model, 'UniformOutput', false);
save('-v7', 'octave-v7-sparse.mat', '-struct', 'model');
