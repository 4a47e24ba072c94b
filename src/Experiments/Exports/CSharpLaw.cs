using MalspiGen.Control;
using static MalspiGen.Experiments.Exports.ControllerText;

namespace MalspiGen.Experiments.Exports;

/// <summary><see cref="AgentController"/> in C# 8, operation for operation. Every agent shares it.</summary>
internal static class CSharpLaw
{
    public static string Constants =>
        $$"""
        // One agent's constants. The gain's columns are for errors, past errors, past inputs and summed errors, in that order.
        private sealed class Law
        {
            public int Observed, FirstOwn, Inputs, FirstPastInput, FirstSum, Columns;
            public double[] Trim, Min, Max;
            public double[] Gain; // A row for each input
            public double[] SumsForOffset; // The pseudo-inverse of the gain's columns for the sums

            public double Clip(int i, double command) => command < Min[i] ? Min[i] : command > Max[i] ? Max[i] : command;

            // NaN fails every comparison, and a huge reading is as broken as an infinite one.
            public bool AreSound(global::System.ReadOnlySpan<double> readings)
            {
                for (int k = 0; k < Observed; k++)
                {
                    if (!(global::System.Math.Abs(readings[k]) < {{Literal(Controller.LargestReading)}}))
                    {
                        return false;
                    }
                }

                return true;
            }

            public double Feedback(int i, global::System.ReadOnlySpan<double> values)
            {
                double sum = 0.0;
                for (int k = 0; k < Columns; k++)
                {
                    sum += Gain[i * Columns + k] * values[k];
                }

                return sum;
            }

            // A step with no memory. It has no last command to hold, so a reading that is not sound gives the trims.
            public void Apply(
                global::System.ReadOnlySpan<double> targets,
                global::System.ReadOnlySpan<double> readings,
                global::System.Span<double> commands)
            {
                global::System.Span<double> errors = stackalloc double[Columns];
                for (int k = 0; k < Observed; k++)
                {
                    errors[k] = readings[k] - targets[k];
                }

                bool isSound = AreSound(readings);
                for (int i = 0; i < Inputs; i++)
                {
                    commands[i] = isSound ? Clip(i, Trim[i] + Feedback(i, errors)) : Trim[i];
                }
            }
        }
        """;

    public static string Memory =>
        $$"""
        // One agent at work.
        private sealed class Memory
        {
            public readonly double[] Held; // The last commands
            private readonly Law law;
            private readonly double[] readings, targets;
            private readonly double[] values; // What the columns of the gain multiply
            private readonly double[] offsets; // What a bumpless reset added; they fade
            private readonly double[] excess; // The commands before clipping, less the commands after
            private int missed; // Steps in a row without sound readings

            public Memory(Law law)
            {
                this.law = law;
                readings = new double[law.Observed];
                targets = new double[law.Observed];
                values = new double[law.Columns];
                offsets = new double[law.Inputs];
                excess = new double[law.Inputs];
                Held = (double[])law.Trim.Clone();
            }

            public void Observe(int k, double reading, double target)
            {
                readings[k] = reading;
                targets[k] = target;
            }

            public void Reset()
            {
                Forget();
                law.Trim.CopyTo(Held, 0);
            }

            // Takes over from the commands in Held.
            public void ResetBumpless()
            {
                bool isSound = law.AreSound(readings);
                for (int i = 0; i < law.Inputs; i++)
                {
                    isSound &= global::System.Math.Abs(Held[i]) <= double.MaxValue;
                    Held[i] = law.Clip(i, Held[i]);
                }

                if (!isSound)
                {
                    Reset();
                    return;
                }

                // The past is taken to have been like the present.
                Forget();
                for (int k = 0; k < law.FirstPastInput; k++)
                {
                    values[k] = readings[k % law.Observed] - targets[k % law.Observed];
                }

                for (int k = law.FirstPastInput; k < law.FirstSum; k++)
                {
                    values[k] = Applied((k - law.FirstPastInput) % law.Inputs);
                }

                // The sums take up as much of the difference as they can, and an offset that fades takes the rest.
                MatchHeld();
                for (int k = law.FirstSum; k < law.Columns; k++)
                {
                    for (int i = 0; i < law.Inputs; i++)
                    {
                        values[k] += law.SumsForOffset[(k - law.FirstSum) * law.Inputs + i] * offsets[i];
                    }
                }

                MatchHeld();
            }

            public bool Step()
            {
                if (!law.AreSound(readings))
                {
                    if (missed < {{AgentController.HoldSteps}})
                    {
                        missed++;
                    }
                    else
                    {
                        law.Trim.CopyTo(Held, 0);
                    }

                    return false;
                }

                for (int k = 0; k < law.Observed; k++)
                {
                    values[k] = readings[k] - targets[k];
                }

                for (int i = 0; i < law.Inputs; i++)
                {
                    double wanted = law.Trim[i] + law.Feedback(i, values) + offsets[i];
                    Held[i] = law.Clip(i, wanted);
                    excess[i] = wanted - Held[i];
                    offsets[i] *= {{Literal(AgentController.OffsetDecay)}};
                }

                Remember();
                missed = 0;
                return true;
            }

            private double Applied(int i) => Held[i] - law.Trim[i];

            private void Forget()
            {
                global::System.Array.Clear(values, 0, values.Length);
                global::System.Array.Clear(offsets, 0, offsets.Length);
                missed = 0;
            }

            private void MatchHeld()
            {
                for (int i = 0; i < law.Inputs; i++)
                {
                    offsets[i] = Applied(i) - law.Feedback(i, values);
                }
            }

            private void Remember()
            {
                // Anti-windup: an error is not summed while that would push a command further past its limit.
                for (int k = law.FirstSum; k < law.Columns; k++)
                {
                    double error = values[law.FirstOwn + k - law.FirstSum];
                    bool windsUp = false;
                    for (int i = 0; i < law.Inputs; i++)
                    {
                        windsUp |= excess[i] * law.Gain[i * law.Columns + k] * error > 0.0;
                    }

                    values[k] += windsUp ? 0.0 : error;
                }

                // Every past value grows a step older.
                for (int k = law.FirstPastInput - 1; k >= law.Observed; k--)
                {
                    values[k] = values[k - law.Observed];
                }

                for (int k = law.FirstSum - 1; k >= law.FirstPastInput; k--)
                {
                    int i = k - law.FirstPastInput;
                    values[k] = i < law.Inputs ? Applied(i) : values[k - law.Inputs];
                }
            }
        }
        """;
}
