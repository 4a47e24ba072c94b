using MalspiGen.Experiments;
using MalspiGen.Scenarios;

return ExperimentCli.Run(
    args,
    new Example1(),
    new Example1N20(),
    new Example1N40(),
    new Example1N1000(),
    new Example1N10000(),
    new Example2(),
    new Example2N20(),
    new Example2N40(),
    new Building4(),
    new Building20(),
    new Building1000(),
    new PowerGrid4(),
    new Platoon10(),
    new Pendulums(),
    new Heaters()
);
