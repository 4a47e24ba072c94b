using MalspiGen.Control;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Sampling;
using static System.FormattableString;

namespace MalspiGen.ModelBased.Survey;

/// <summary>
/// Finds from the fitted model what the signals leave open: targets, trims, integral times and a start for the integrators.
/// </summary>
internal sealed class SignalDefaults
{
    // The freedom, in standard deviations, of an estimated trim and of a target that the user did not give.
    private const double FreeTrim = 100;
    private const double FreeTarget = 1;

    // A state that rests this many standard deviations from its target is not held there.
    private const double ClearMiss = 0.5;

    // A target is far outside the data when it is this share of the data's range beyond it.
    private const double FarOutside = 0.5;

    // A default integral time is half the state's own time constant, within these numbers of steps.
    private const double ShortestIntegral = 10;
    private const double LongestIntegral = 100;

    private readonly Signals? given;
    private readonly FittedModel fitted;
    private readonly Preprocessor? preprocessor;
    private readonly StateSignal[] states;
    private readonly InputSignal[] inputs;
    private readonly double?[] integralTimes;

    public SignalDefaults(Signals? given, FittedModel fitted, Preprocessor? preprocessor)
    {
        this.given = given;
        this.fitted = fitted;
        this.preprocessor = preprocessor;
        states = [.. given?.States ?? []];
        inputs = [.. given?.Inputs ?? []];
        integralTimes = given is null ? new double?[fitted.Network.StateCount] : [.. states.Select(state => state.IntegralTime)];
        foreach (var (k, input) in inputs.Index())
        {
            // From a limit, exploration could move an input only one way.
            if (input is { Trim: null, Min: { } min, Max: { } max } && !(min < 0 && max > 0))
            {
                Point.Trims[k] = (min + max) / 2;
            }
        }
    }

    /// <summary>Each state's least and greatest reading in a log; null for live data.</summary>
    public (double Min, double Max)[]? Ranges { get; set; }

    /// <summary>The signals, with all that has been found filled in.</summary>
    public Signals? Signals => given is null ? null : given with { Agents = [.. given.Agents.Select(Resolve)] };

    /// <summary>For each agent, whether the effect of its inputs is still lost in the noise.</summary>
    public bool[] Unexcited => InputFaults.Marks(fitted);

    private List<string> TargetNotes { get; } = [];

    private OperatingPoint Point => preprocessor!.Point;

    private bool CanSolve => given is not null && fitted.IsComplete;

    /// <summary>
    /// Measures a log from its first row wherever the signals give no value, so that a large offset costs no digits.
    /// </summary>
    public void StartFrom(Transition first)
    {
        for (int k = 0; k < states.Length; k++)
        {
            Point.Targets[k] = states[k].Target ?? first.State.Span[k];
        }

        for (int k = 0; k < inputs.Length; k++)
        {
            Point.Trims[k] = inputs[k].Trim ?? Point.Clip(k, first.Inputs.Span[k]);
        }
    }

    /// <summary>Settles all that is open after the survey, and returns the gain to start from.</summary>
    /// <param name="initial">The user's gain.</param>
    /// <param name="designsOnModel">Whether the recipe can take loads and moves into account, which critics cannot.</param>
    public Gain Settle(Gain initial, bool designsOnModel)
    {
        var terms = designsOnModel ? DesignChoices.Terms(fitted, inputs) : new();
        fitted.Require(terms with { MaxSensitivity = given?.MaxSensitivity });
        if (!fitted.IsComplete)
        {
            return initial;
        }

        if (CanSolve)
        {
            ChooseTargets(new(fitted));
            UpdateTrims();
        }

        if (!fitted.Network.HasIntegrators)
        {
            return initial;
        }

        WeighSums();
        var model = fitted.Best;
        var start = Stabilizer.FindForIntegrators(model.Cost, model.Linear, initial, Unexcited);
        return start?.HasSameValues(initial) == false ? start : initial;
    }

    /// <summary>Sets each trim that was not given to what holds the targets on the model, as far as its limits allow.</summary>
    public void UpdateTrims()
    {
        if (CanSolve && inputs.Any(input => input.Trim is null))
        {
            double[] needed = NeededInputs(new(fitted));
            for (int k = 0; k < needed.Length; k++)
            {
                Point.Trims[k] = Point.Clip(k, needed[k]);
            }
        }
    }

    /// <summary>Says which targets are out of reach or far outside the data, and whether the PI in use seems mistyped.</summary>
    public IEnumerable<string> Notes()
    {
        if (!CanSolve)
        {
            return [];
        }

        var unreachable = Unexcited.Contains(true) ? [] : Unreachable(new(fitted));
        return TargetNotes.Concat(unreachable.Take(3)).Concat(Extrapolated().Take(3)).Concat(DoubtfulCurrent());
    }

    private static string Quantity(double value, Signal signal) => Invariant($"{value:G4} {signal.Unit}").TrimEnd();

    private AgentSignals Resolve(AgentSignals own, int agent)
    {
        int state = fitted.Network.StateOffset(agent);
        int input = fitted.Network.InputOffset(agent);
        return own with
        {
            States =
            [
                .. own.States.Select(
                    (signal, k) => signal with { Target = Point.Targets[state + k], IntegralTime = integralTimes[state + k] }
                ),
            ],
            Inputs = [.. own.Inputs.Select((signal, k) => signal with { Trim = Point.Trims[input + k] })],
        };
    }

    private double[] Guess(SteadyState steady) =>
        [.. Point.Targets, .. inputs.Select((input, k) => input.Trim ?? steady.Means[states.Length + k])];

    /// <summary>An input whose effect is unknown stays near its mean.</summary>
    private double[] Freedom(Func<StateSignal, double> target)
    {
        var trims = Unexcited.SelectMany(
            (isLost, agent) => Enumerable.Repeat(isLost ? FreeTarget : FreeTrim, fitted.Network.Inputs(agent))
        );
        return [.. states.Select(target), .. trims.Zip(inputs, (freedom, input) => input.Trim is null ? freedom : 0)];
    }

    private double[] NeededInputs(SteadyState steady) => steady.Nearest(Guess(steady), Freedom(_ => 0))[states.Length..];

    /// <summary>
    /// A target that was not given is the mean in a log, or 0; unless the given ones make the state rest clearly elsewhere.
    /// </summary>
    private void ChooseTargets(SteadyState steady)
    {
        int[] open = [.. Enumerable.Range(0, states.Length).Where(k => states[k].Target is null)];
        Array.ForEach(open, k => Point.Targets[k] = Ranges is null ? 0 : steady.Means[k]);
        if (open.Length == 0 || open.Length == states.Length)
        {
            return;
        }

        double[] rest = steady.Nearest(Guess(steady), Freedom(state => state.Target is null ? FreeTarget : 0));
        int[] moved = [.. open.Where(k => Math.Abs(rest[k] - Point.Targets[k]) > ClearMiss * steady.Deviations[k])];
        Array.ForEach(moved, k => Point.Targets[k] = rest[k]);
        TargetNotes.AddRange(
            moved
                .Take(3)
                .Select(k =>
                    $"'{states[k].Name}' has no target. It gets {Quantity(rest[k], states[k])}, where the other targets leave it."
                )
        );
    }

    private IEnumerable<string> Unreachable(SteadyState steady)
    {
        double[] needed = NeededInputs(steady);
        int[] clipped = [.. Enumerable.Range(0, inputs.Length).Where(k => Point.Clip(k, needed[k]) != needed[k])];
        foreach (int k in clipped)
        {
            yield return $"The targets are out of reach within the limits: holding them takes '{inputs[k].Name}' at "
                + $"{Quantity(needed[k], inputs[k])}, beyond its limit of {Quantity(Point.Clip(k, needed[k]), inputs[k])}.";
        }

        double[] rest = steady.Nearest(
            [.. Point.Targets, .. Point.Trims],
            [.. states.Select(_ => FreeTarget), .. new double[inputs.Length]]
        );
        int worst = Enumerable.Range(0, states.Length).MaxBy(Miss);
        if (clipped.Length == 0 && Miss(worst) > ClearMiss)
        {
            yield return $"The targets are out of reach together: at the trims, the model rests with '{states[worst].Name}' at "
                + $"{Quantity(rest[worst], states[worst])}, not {Quantity(Point.Targets[worst], states[worst])}.";
        }

        double Miss(int k) => Math.Abs(rest[k] - Point.Targets[k]) / steady.Deviations[k];
    }

    private IEnumerable<string> Extrapolated() =>
        from range in (Ranges ?? []).Index()
        let target = Point.Targets[range.Index]
        let state = states[range.Index]
        where Math.Max(range.Item.Min - target, target - range.Item.Max) > FarOutside * (range.Item.Max - range.Item.Min)
        select $"The target of '{state.Name}', {Quantity(target, state)}, is far outside the data, which runs from "
            + Invariant($"{range.Item.Min:G4} to {range.Item.Max:G4}. The model may not hold there.");

    private IEnumerable<string> DoubtfulCurrent()
    {
        if (CurrentGain.Of(given, fitted.Network) is not { } current)
        {
            yield break;
        }

        bool isJudged = !Unexcited.Contains(true) && InputFaults.Feedback(fitted) is null;
        if (isJudged && double.IsInfinity(fitted.Best.CostWithoutUnusedIntegrators(current)))
        {
            yield return "The current PI is unstable on the fitted model. Check the sign of its gain, and that its integral time "
                + Invariant($"is in the unit in which one step is {given!.SampleTime ?? 1:G4}.");
        }
    }

    private void WeighSums()
    {
        var network = fitted.Network;
        double period = given?.SampleTime ?? 1;
        double[] weights = fitted.Best.Linear.Costs.StateWeights();
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            for (int k = 0; k < network.Integrators(agent); k++)
            {
                int state = network.StateOffset(agent) + k;
                double time = integralTimes[state] ??= period * DefaultIntegralSteps(fitted.Best.Estimates[agent], k);
                preprocessor!.SumWeights[state] = weights[state] * Math.Pow(period / time, 2);
            }
        }
    }

    /// <summary>The time constant is the mean delay of the state's response to itself.</summary>
    private static double DefaultIntegralSteps(ArxEstimate estimate, int state)
    {
        double[] own =
        [
            .. Enumerable
                .Range(0, estimate.Order + 1)
                .Select(stage => estimate.Coefficients[state, estimate.Layout.OwnState(state, stage)]),
        ];
        double moment = own.Select((factor, stage) => factor * (1 + Laguerre.MeanDelay(estimate.Form.Pole, stage))).Sum();
        double delay = moment / (1 - own.Sum());
        return own.Sum() < 1 ? Math.Clamp(delay / 2, ShortestIntegral, LongestIntegral) : LongestIntegral;
    }
}
