# Build from the repository's root: docker build -f deploy/Dockerfile -t labcal .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/labcal \
    && /opt/labcal/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim-bookworm
# Pango and HarfBuzz set the PDFs. Noto and DejaVu have the scripts and signs that labcal's own font lacks.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home labcal \
    && install --directory --owner labcal --group labcal --mode 700 /var/lib/labcal
COPY --from=build /opt/labcal /opt/labcal
ENV PATH=/opt/labcal/bin:$PATH LABCAL_HOME=/var/lib/labcal
USER labcal
WORKDIR /var/lib/labcal
VOLUME /var/lib/labcal
EXPOSE 8000
CMD ["labcal", "serve", "--host", "0.0.0.0"]
