using System.Text;

namespace MalspiGen.Tests;

public class EdgeListTests
{
    private const string Clean = "0 1\n1 2\n3 0\n";

    [Theory]
    [InlineData("0 1 {}\n1 2 {'weight': 0.5, 'kind': \"a;b\"}\n3 0 {}\n")]
    [InlineData("#write_edgelist\n# GMT 2026\n0 1 2.5\n1 2 1.0 # tie line\n3   0 7")]
    [InlineData("0,1,{}\r\n1,2,{}\r\n3,0,{}\r\n")]
    [InlineData("from,to\r0,1\r1,2\r3,0")]
    [InlineData(",source,target,weight\n0,0,1,0.5\n1,1,2,0.5\n2,3,0,0.5\n")]
    [InlineData("sep=;\nLines from north to south;;\n;;\n Weight ; TO ; From \n0,5;1;0\n\n;;\n1,5;2,0;1,0\n2;0;3\n")]
    [InlineData("\"Source\"\t\"Target\"\t\"Note\"\n\"0\"\t\"1\"\t\"a, b\"\n1\t2\t\n3\t0\tx\n")]
    [InlineData("Grid of 2026\n0.0, 1.0\n1.0, 2.0\n3.0, 0.0\n")]
    [InlineData("0.000e+00 1.000e+00\n1.000e+00 2.000e+00\n3.000e+00 0.000e+00\n")]
    [InlineData("from,to,note\n0,1,\"two\nlines\"\n1,2,5\" pipe\n3,0,\n")]
    [InlineData("u,v\n0,1\n1,2\n3,0\n")]
    public void Files_as_people_save_them_read_like_the_clean_one(string text) =>
        Assert.Equal(With(Clean).Generated, With(text).Generated);

    [Fact]
    public void Every_Unicode_encoding_reads_alike() =>
        Assert.All(new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode }, encoding =>
        {
            Assert.Equal(With(Clean).Generated, With([.. encoding.GetPreamble(), .. encoding.GetBytes(Clean)]).Generated);
            Assert.Equal(With(Clean).Generated, With(encoding.GetBytes(Clean.ReplaceLineEndings("\r\n"))).Generated);
        });

    [Fact]
    public void Edges_may_be_two_way_and_count_from_one()
    {
        var network = With("1 2\n4 1"u8.ToArray(), ", Direction = Direction.Both, FirstAgent = 1").Load()[0].Network;
        Assert.Equal([0, 1, 3], network.StateSet(0));
        Assert.Equal([0, 3], network.StateSet(3));
    }

    [Theory]
    [InlineData("0 1\n\n1 4\n", 3, "no agent 4")]
    [InlineData("0 1\n1 two\n", 2, "'two' is not an agent number")]
    [InlineData("0 one\n1 2\n", 1, "'one' is not an agent number")]
    [InlineData("0,1\n1,2.5\n", 2, "'2.5' is not an agent number")]
    [InlineData("n/a,1,2\n1,2,3\n", 1, "first cell is not an agent number")]
    [InlineData("0,1\n2\n", 2, "missing")]
    [InlineData("from,weight\n0,1\n", 1, "no 'to' column")]
    [InlineData("from,to,to\n0,1,2\n", 1, "'to' appears twice")]
    [InlineData("0,1\n#N/A,2\n", 2, "'#N/A' is not an agent number")]
    [InlineData("", 1, "No edges")]
    [InlineData("from,to\n", 1, "No edges")]
    [InlineData("alice bob\nbob carol\n", 1, "No edges")]
    public void An_error_points_to_the_file_and_line(string text, int line, string cause)
    {
        var error = Assert.Single(With(text).Errors);
        Assert.Equal(
            ("/project/data/edges.csv", line),
            (error.Location.GetLineSpan().Path, error.Location.GetLineSpan().StartLinePosition.Line + 1)
        );
        Assert.Contains(cause, Build.Message(error), StringComparison.Ordinal);
    }

    [Fact]
    public void An_endless_line_is_refused() =>
        Assert.Contains(
            "longer than",
            Build.Message(Assert.Single(With(new string('1', 200_000)).Errors)),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_mutated_file_gives_code_or_a_diagnostic() =>
        Mutations
            .Of("from,to,note\n0,1,\"a\"\n1,2,b\n3,0,c\n"u8.ToArray())
            .ForAll(200, bytes =>
            {
                var build = With(bytes);
                Assert.All(build.Errors, error => Assert.Matches("^MALSPI0(04|10)$", error.Id));
                Assert.Equal(build.Errors.IsEmpty, build.Generated.Contains("agent 0", StringComparison.Ordinal));
            });

    private static Build With(string text) => With(Encoding.UTF8.GetBytes(text));

    private static Build With(byte[] content, string options = "") =>
        new(
            $"[Scenario(4, 1, 1)] [EdgeList(Coupling.State, \"data/edges.csv\"{options})] partial class Net;",
            [("/project/data/edges.csv", content), ("/project/edges.csv", [])]
        );
}
