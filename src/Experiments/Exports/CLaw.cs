using MalspiGen.Control;
using static MalspiGen.Experiments.Exports.ControllerText;

namespace MalspiGen.Experiments.Exports;

/// <summary><see cref="AgentController"/> in C, operation for operation. Every agent shares it.</summary>
internal static class CLaw
{
    public static string OutputType(string name) =>
        $$"""
        /* What an agent remembers of one of its commands. */
        typedef struct {
            double held; /* The last command */
            double offset; /* What a bumpless reset added; it fades */
            double excess; /* The command before clipping, less the command after */
        } {{name}}_output;
        """;

    public static string Types(string name) =>
        $$"""
        typedef struct {
            double trim; /* The command at the targets */
            double min, max;
            int has_min, has_max;
        } {{name}}_actuator;

        /* One agent's constants. The gain's columns are for errors, past errors, past inputs and summed errors, in that order. */
        typedef struct {
            int observed, first_own, inputs;
            int first_past_input, first_sum, columns;
            const {{name}}_actuator *actuators;
            const double *gain; /* A row for each input */
            const double *sums_for_offset; /* The pseudo-inverse of the gain's columns for the sums */
        } {{name}}_law;
        """;

    public static string Functions(string name) =>
        $$"""
        static double {{name}}_clip(const {{name}}_actuator *actuator, double command)
        {
            if (actuator->has_min && command < actuator->min) {
                return actuator->min;
            }
            if (actuator->has_max && command > actuator->max) {
                return actuator->max;
            }
            return command;
        }

        /* NaN fails every comparison, and a huge reading is as broken as an infinite one. */
        static int {{name}}_are_sound(const double *reading, int count)
        {
            const double largest = {{Literal(Controller.LargestReading)}};
            for (int k = 0; k < count; k++) {
                if (!(reading[k] > -largest && reading[k] < largest)) {
                    return 0;
                }
            }
            return 1;
        }

        static double {{name}}_feedback(const {{name}}_law *law, int input, const double *values)
        {
            double sum = 0.0;
            for (int k = 0; k < law->columns; k++) {
                sum += law->gain[input * law->columns + k] * values[k];
            }
            return sum;
        }

        static void {{name}}_law_reset(const {{name}}_law *law, double *values, {{name}}_output *outputs, int *missed)
        {
            for (int k = 0; k < law->columns; k++) {
                values[k] = 0.0;
            }
            for (int i = 0; i < law->inputs; i++) {
                outputs[i].held = law->actuators[i].trim;
                outputs[i].offset = 0.0;
                outputs[i].excess = 0.0;
            }
            *missed = 0;
        }

        static void {{name}}_match_held(const {{name}}_law *law, const double *values, {{name}}_output *outputs)
        {
            for (int i = 0; i < law->inputs; i++) {
                outputs[i].offset = outputs[i].held - law->actuators[i].trim - {{name}}_feedback(law, i, values);
            }
        }

        static void {{name}}_law_reset_bumpless(const {{name}}_law *law, double *values, {{name}}_output *outputs,
            int *missed, const double *target, const double *reading, const double *command)
        {
            {{name}}_law_reset(law, values, outputs, missed);
            if (!{{name}}_are_sound(reading, law->observed)) {
                return;
            }
            for (int i = 0; i < law->inputs; i++) {
                if (!(command[i] * 0.0 < 1.0)) {
                    return; /* It is NaN or infinite. */
                }
            }
            for (int i = 0; i < law->inputs; i++) {
                outputs[i].held = {{name}}_clip(&law->actuators[i], command[i]);
            }

            /* The past is taken to have been like the present. */
            for (int k = 0; k < law->first_past_input; k++) {
                values[k] = reading[k % law->observed] - target[k % law->observed];
            }
            for (int k = law->first_past_input; k < law->first_sum; k++) {
                const int i = (k - law->first_past_input) % law->inputs;
                values[k] = outputs[i].held - law->actuators[i].trim;
            }

            /* The sums take up as much of the difference as they can, and an offset that fades takes the rest. */
            {{name}}_match_held(law, values, outputs);
            for (int k = law->first_sum; k < law->columns; k++) {
                for (int i = 0; i < law->inputs; i++) {
                    values[k] += law->sums_for_offset[(k - law->first_sum) * law->inputs + i] * outputs[i].offset;
                }
            }
            {{name}}_match_held(law, values, outputs);
        }

        static void {{name}}_remember(const {{name}}_law *law, double *values, const {{name}}_output *outputs)
        {
            /* Anti-windup: an error is not summed while that would push a command further past its limit. */
            for (int k = law->first_sum; k < law->columns; k++) {
                const double error = values[law->first_own + k - law->first_sum];
                int winds_up = 0;
                for (int i = 0; i < law->inputs; i++) {
                    winds_up |= outputs[i].excess * law->gain[i * law->columns + k] * error > 0.0;
                }
                if (!winds_up) {
                    values[k] += error;
                }
            }

            /* Every past value grows a step older. */
            for (int k = law->first_past_input - 1; k >= law->observed; k--) {
                values[k] = values[k - law->observed];
            }
            for (int k = law->first_sum - 1; k >= law->first_past_input; k--) {
                const int i = k - law->first_past_input;
                values[k] = i < law->inputs ? outputs[i].held - law->actuators[i].trim : values[k - law->inputs];
            }
        }

        static int {{name}}_law_step(const {{name}}_law *law, double *values, {{name}}_output *outputs,
            int *missed, const double *target, const double *reading)
        {
            if (!{{name}}_are_sound(reading, law->observed)) {
                if (*missed < {{AgentController.HoldSteps}}) {
                    ++*missed;
                } else {
                    for (int i = 0; i < law->inputs; i++) {
                        outputs[i].held = law->actuators[i].trim;
                    }
                }
                return 0;
            }

            for (int k = 0; k < law->observed; k++) {
                values[k] = reading[k] - target[k];
            }
            for (int i = 0; i < law->inputs; i++) {
                const double wanted = law->actuators[i].trim + {{name}}_feedback(law, i, values) + outputs[i].offset;
                outputs[i].held = {{name}}_clip(&law->actuators[i], wanted);
                outputs[i].excess = wanted - outputs[i].held;
                outputs[i].offset *= {{Literal(AgentController.OffsetDecay)}};
            }
            {{name}}_remember(law, values, outputs);
            *missed = 0;
            return 1;
        }
        """;

    public static string Stateless(string name) =>
        $$"""
        /* A step with no memory. It has no last command to hold, so a reading that is not sound gives the trims. */
        static void {{name}}_law_apply(const {{name}}_law *law, const double *target, const double *reading, double *command)
        {
            const int is_sound = {{name}}_are_sound(reading, law->observed);
            for (int i = 0; i < law->inputs; i++) {
                const {{name}}_actuator *actuator = &law->actuators[i];
                double sum = 0.0;
                for (int k = 0; k < law->observed; k++) {
                    sum += law->gain[i * law->columns + k] * (reading[k] - target[k]);
                }
                command[i] = is_sound ? {{name}}_clip(actuator, actuator->trim + sum) : actuator->trim;
            }
        }
        """;
}
