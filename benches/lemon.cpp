// Runs LEMON's exact MaxWeightedMatching on a file of "u v weight" lines, with vertices numbered from 1. With a second
// argument, the weights are integer costs, and it runs MaxWeightedPerfectMatching for the least total.
// Prints the total, and the seconds from the graph being in memory to the answer.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdio>

using Graph = lemon::SmartGraph;

template <template <class, class> class Solver, class Weight>
void solve(std::FILE* file, int sign) {
    Graph graph;
    Graph::EdgeMap<Weight> weights(graph);
    int u, v;
    double weight;
    while (std::fscanf(file, "%d %d %lf", &u, &v, &weight) == 3) {
        while (graph.nodeNum() < std::max(u, v)) graph.addNode();
        weights[graph.addEdge(graph.nodeFromId(u - 1), graph.nodeFromId(v - 1))] = sign * weight;
    }
    const auto start = std::chrono::steady_clock::now();
    Solver<Graph, Graph::EdgeMap<Weight>> matching(graph, weights);
    matching.run();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    std::printf("%.17g %.6f\n", sign * static_cast<double>(matching.matchingWeight()), took.count());
}

int main(int argc, char** argv) {
    std::FILE* file = argc == 2 || argc == 3 ? std::fopen(argv[1], "r") : nullptr;
    if (!file) {
        std::fprintf(stderr, "usage: lemon READABLE_FILE [perfect]\n");
        return 2;
    }
    if (argc == 3) {
        solve<lemon::MaxWeightedPerfectMatching, long long>(file, -1);
    } else {
        solve<lemon::MaxWeightedMatching, double>(file, 1);
    }
}
