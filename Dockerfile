FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/turnout
RUN /opt/turnout/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --create-home --uid 10001 turnout
COPY --from=build /opt/turnout /opt/turnout
ENV PATH=/opt/turnout/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/turnout
# The solver is compiled for the processor that builds. On another kind it compiles again at start.
RUN turnout warm-up
EXPOSE 8000
CMD ["turnout", "serve", "--host", "0.0.0.0", "--port", "8000"]
