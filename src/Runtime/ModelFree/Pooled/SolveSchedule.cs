using MalspiGen.ModelFree.Critics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>Says which critics are worth solving again. The others keep their Q, and steps go on from that.</summary>
/// <remarks>
/// A solve tells something new only if there are clearly more samples, or if a gain has moved. So a run that has converged takes
/// a number of solves that grows with the logarithm of its length.
/// </remarks>
internal sealed class SolveSchedule(CriticPlan plan)
{
    private const double SampleGrowth = 1.25;

    // A Q serves an agent until its steps add up to this share of an input's RMS. Only a new Q shows that a gain nears
    // instability, so a longer reach lets the noisiest agents of a large network step over the edge.
    private const double Reach = 0.05;

    // The last steps see every sample. A step goes half the way, so it takes two to follow them.
    private const int FinalSolves = 2;

    private readonly bool[] isDue = new bool[plan.Groups.Length];
    private readonly double[] moves = new double[plan.Network.AgentCount];

    /// <summary>The number of samples when all critics were last solved together.</summary>
    public long SolvedAt { get; private set; }

    /// <summary>The iterations that are left, with the present one. While nobody has said, each may be the last.</summary>
    public int IterationsLeft { get; set; }

    /// <summary>Counts an agent's step, as a share of its inputs' RMS. Agents may call this at the same time.</summary>
    public void Moved(int agent, double change) => moves[agent] += change;

    /// <summary>Makes every critic due.</summary>
    public void Expire() => SolvedAt = 0;

    /// <summary>For each group, whether to solve it now.</summary>
    public bool[] Next(long samples, CriticAdvice advice)
    {
        bool areAllDue = IterationsLeft <= FinalSolves || samples >= SampleGrowth * SolvedAt;
        SolvedAt = areAllDue ? samples : SolvedAt;
        Array.Fill(isDue, areAllDue);
        for (int agent = 0; agent < moves.Length; agent++)
        {
            if (!areAllDue && moves[agent] < Reach && advice.StatusOf(agent) == CriticStatus.Ready)
            {
                continue;
            }

            moves[agent] = 0;
            foreach (int term in plan.TermsOf(agent))
            {
                isDue[plan.Terms[term].Group.Index] = true;
            }
        }

        return isDue;
    }
}
