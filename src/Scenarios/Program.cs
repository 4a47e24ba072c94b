using ExampleLearners;
using MalspiGen.Experiments;
using MalspiGen.Generated;

return ExperimentCli.Run(args, AssemblyScenarios.Create(), [NaturalGradient.Recipe, ZerothOrder.Recipe]);
