using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>Finds where the fitted model rests, by least squares on its equations with every stage at one value.</summary>
/// <remarks>A point is every reading and then every command, in the user's units.</remarks>
internal sealed class SteadyState
{
    // An equation may be off by a few standard errors of its constant. That keeps a state that only drifts from being sent far
    // away.
    private const double EquationSlack = 3;

    private readonly Network network;

    // For each equation: its terms and its constant about the origin, weighted by its precision.
    private readonly List<((int Position, double Factor)[] Terms, double Constant)> equations = [];
    private readonly double[] origin;

    public SteadyState(FittedModel fitted)
    {
        network = fitted.Network;
        origin = [.. fitted.Origin!.Value.States, .. fitted.Origin.Value.Inputs];
        var agents = Enumerable.Range(0, network.AgentCount);
        var states = agents.SelectMany(agent => Enumerable.Range(0, network.States(agent)).Select(k => (Agent: agent, K: k)));
        var inputs = agents.SelectMany(agent => Enumerable.Range(0, network.Inputs(agent)).Select(k => (Agent: agent, K: k)));
        Means =
        [
            .. states.Select(at => fitted.StateMean(at.Agent, at.K)),
            .. inputs.Select(at => fitted.InputMean(at.Agent, at.K)),
        ];
        Vectors.AddScaled(Means, 1, origin);
        Deviations =
        [
            .. states.Select(at => Math.Sqrt(fitted.StateVariance(at.Agent, at.K))),
            .. inputs.Select(at => Math.Sqrt(fitted.InputVariance(at.Agent, at.K))),
        ];
        var everyone = Subsystem.Everyone(network);

        // A fit to changes says little of levels, so the best fit to those stands in.
        bool drifts = Array.Exists(fitted.Best.Estimates, estimate => estimate.Form.Drifts);
        var model = drifts ? new ModelVariant(fitted, fit => fit.FormOfLevels).Whole() : fitted.Best;
        foreach (var estimate in model.Estimates)
        {
            AddEquations(estimate, everyone.Coordinates(estimate.Layout.Drivers.Agents), fitted.Samples);
        }
    }

    /// <summary>Each signal's mean in the data.</summary>
    public double[] Means { get; }

    /// <summary>Each signal's standard deviation in the data.</summary>
    public double[] Deviations { get; }

    /// <summary>The point that best satisfies the equations while staying near a guess.</summary>
    /// <param name="guess">A point.</param>
    /// <param name="freedom">For each entry, how many of its standard deviations count as a small move; 0 pins it.</param>
    public double[] Nearest(double[] guess, double[] freedom)
    {
        double[] scales = ColumnScales(freedom);
        var system = new SparseRows(guess.Length);
        List<double> misses = [];
        foreach (var (terms, constant) in equations)
        {
            foreach (var (position, factor) in terms)
            {
                system.Add([factor * scales[position]], position);
            }

            system.EndRow();
            misses.Add(-constant - terms.Sum(term => term.Factor * (guess[term.Position] - origin[term.Position])));
        }

        for (int position = 0; position < guess.Length; position++)
        {
            system.Add([scales[position] > 0 ? scales[position] / (freedom[position] * Deviations[position]) : 0], position);
            system.EndRow();
            misses.Add(0);
        }

        double[] moves = SparseLeastSquares.Solve(system, [.. misses]);
        return [.. guess.Select((value, position) => value + (scales[position] * moves[position]))];
    }

    /// <summary>The factors that give each free column a length of 1, and each pinned one a length of 0.</summary>
    private double[] ColumnScales(double[] freedom)
    {
        double[] squares = [.. freedom.Select((free, position) => Math.Pow(free * Deviations[position], -2))];
        foreach (var (position, factor) in equations.SelectMany(equation => equation.Terms))
        {
            squares[position] += factor * factor;
        }

        return [.. squares.Select(square => 1 / Math.Sqrt(square))];
    }

    private void AddEquations(ArxEstimate estimate, int[] positions, long samples)
    {
        var layout = estimate.Layout;
        for (int output = 0; output < layout.Outputs; output++)
        {
            var row = estimate.Coefficients.Row(output);
            var factors = new double[positions.Length];
            factors[layout.OwnState(output) - 1] = -1;
            for (int stage = 0; stage <= estimate.Order; stage++)
            {
                Vectors.AddScaled(factors, 1, row[layout.Count(stage - 1)..]);
            }

            double precision = Math.Sqrt(samples / estimate.Variances[output]) / EquationSlack;
            Vectors.Scale(factors, precision);
            equations.Add(([.. positions.Zip(factors)], precision * row[0]));
        }
    }
}
