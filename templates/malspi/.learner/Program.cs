using ExampleLearners;
using MalspiGen.Experiments;
using MalspiGen.Generated;

// The generator lists every [Scenario] class of this project. Each recipe that is named here joins the built-in ones.
// Try: dotnet run -- run Convoy --recipe natural,paper,pooled --runs 10 --out results/first
//      dotnet run -- run Convoy --recipe natural --option step=0.1 --trace trace.jsonl
return ExperimentCli.Run(args, AssemblyScenarios.Create(), [NaturalGradient.Recipe]);
