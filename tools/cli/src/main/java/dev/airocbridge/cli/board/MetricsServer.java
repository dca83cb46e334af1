package dev.airocbridge.cli.board;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.airocbridge.cli.common.Converters;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;

/** Serves meters to Prometheus at {@code /metrics}. */
final class MetricsServer implements AutoCloseable {
    private static final String PATH = "/metrics";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final HttpServer server;

    MetricsServer(InetSocketAddress address) {
        // One thread serves, so a client that stalls must be cut off.
        System.setProperty("sun.net.httpserver.maxReqTime", "5");
        System.setProperty("sun.net.httpserver.maxRspTime", "5");
        try {
            server = HttpServer.create(address, 0);
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot serve metrics on port " + address.getPort() + ": " + e.getMessage()
                            + ". Choose another --metrics-port.",
                    e);
        }
        server.createContext(PATH, this::scrape);
        server.start();
    }

    String url() {
        return "http://" + Converters.hostAndPort(server.getAddress()) + PATH;
    }

    MeterRegistry registry() {
        return registry;
    }

    private void scrape(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] body = registry.scrape().getBytes(StandardCharsets.UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
            exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        registry.close();
    }
}
