<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up machines for the example network, which the study `detailed` reads. -->
<compressorStations xmlns="http://gaslib.zib.de/CompressorStations">
  <compressorStation id="west_station">
    <compressors>
      <turboCompressor id="west_large" drive="west_large_turbine">
        <speedMin value="4500" unit="per_min"/>
        <speedMax value="9000" unit="per_min"/>
        <n_isoline_coeff_1 value="0"/>
        <n_isoline_coeff_2 value="0"/>
        <n_isoline_coeff_3 value="7e-07"/>
        <n_isoline_coeff_4 value="0"/>
        <n_isoline_coeff_5 value="0.0004"/>
        <n_isoline_coeff_6 value="0"/>
        <n_isoline_coeff_7 value="-2.5"/>
        <n_isoline_coeff_8 value="0"/>
        <n_isoline_coeff_9 value="0"/>
        <eta_ad_isoline_coeff_1 value="0.84"/>
        <eta_ad_isoline_coeff_2 value="0"/>
        <eta_ad_isoline_coeff_3 value="-9e-09"/>
        <eta_ad_isoline_coeff_4 value="0"/>
        <eta_ad_isoline_coeff_5 value="5.4e-05"/>
        <eta_ad_isoline_coeff_6 value="0"/>
        <eta_ad_isoline_coeff_7 value="-0.081"/>
        <eta_ad_isoline_coeff_8 value="0"/>
        <eta_ad_isoline_coeff_9 value="0"/>
        <surgeline_coeff_1 value="0"/>
        <surgeline_coeff_2 value="0"/>
        <surgeline_coeff_3 value="14"/>
        <chokeline_coeff_1 value="0"/>
        <chokeline_coeff_2 value="0"/>
        <chokeline_coeff_3 value="2"/>
      </turboCompressor>
      <turboCompressor id="west_small" drive="west_small_turbine">
        <speedMin value="6000" unit="per_min"/>
        <speedMax value="12000" unit="per_min"/>
        <n_isoline_coeff_1 value="0"/>
        <n_isoline_coeff_2 value="0"/>
        <n_isoline_coeff_3 value="4e-07"/>
        <n_isoline_coeff_4 value="0"/>
        <n_isoline_coeff_5 value="0.0005"/>
        <n_isoline_coeff_6 value="0"/>
        <n_isoline_coeff_7 value="-7"/>
        <n_isoline_coeff_8 value="0"/>
        <n_isoline_coeff_9 value="0"/>
        <eta_ad_isoline_coeff_1 value="0.82"/>
        <eta_ad_isoline_coeff_2 value="0"/>
        <eta_ad_isoline_coeff_3 value="-5e-09"/>
        <eta_ad_isoline_coeff_4 value="0"/>
        <eta_ad_isoline_coeff_5 value="7e-05"/>
        <eta_ad_isoline_coeff_6 value="0"/>
        <eta_ad_isoline_coeff_7 value="-0.245"/>
        <eta_ad_isoline_coeff_8 value="0"/>
        <eta_ad_isoline_coeff_9 value="0"/>
        <surgeline_coeff_1 value="0"/>
        <surgeline_coeff_2 value="0"/>
        <surgeline_coeff_3 value="40"/>
        <chokeline_coeff_1 value="0"/>
        <chokeline_coeff_2 value="0"/>
        <chokeline_coeff_3 value="6"/>
      </turboCompressor>
    </compressors>
    <drives>
      <gasTurbine id="west_large_turbine">
        <energy_rate_fun_coeff_1 value="3000"/>
        <energy_rate_fun_coeff_2 value="2.6"/>
        <energy_rate_fun_coeff_3 value="1e-05"/>
        <power_fun_coeff_1 value="0"/>
        <power_fun_coeff_2 value="1.3"/>
        <power_fun_coeff_3 value="-6.5e-05"/>
        <power_fun_coeff_4 value="0"/>
        <power_fun_coeff_5 value="-0.009"/>
        <power_fun_coeff_6 value="4.5e-07"/>
        <power_fun_coeff_7 value="0"/>
        <power_fun_coeff_8 value="0"/>
        <power_fun_coeff_9 value="0"/>
      </gasTurbine>
      <gasTurbine id="west_small_turbine">
        <energy_rate_fun_coeff_1 value="1600"/>
        <energy_rate_fun_coeff_2 value="2.8"/>
        <energy_rate_fun_coeff_3 value="2e-05"/>
        <power_fun_coeff_1 value="0"/>
        <power_fun_coeff_2 value="0.56"/>
        <power_fun_coeff_3 value="-2.1e-05"/>
        <power_fun_coeff_4 value="0"/>
        <power_fun_coeff_5 value="-0.004"/>
        <power_fun_coeff_6 value="1.5e-07"/>
        <power_fun_coeff_7 value="0"/>
        <power_fun_coeff_8 value="0"/>
        <power_fun_coeff_9 value="0"/>
      </gasTurbine>
    </drives>
    <configurations>
      <configuration confId="large" nrOfSerialStages="1">
        <stage stageNr="1" nrOfParallelUnits="1">
          <compressor id="west_large"/>
        </stage>
      </configuration>
      <configuration confId="small" nrOfSerialStages="1">
        <stage stageNr="1" nrOfParallelUnits="1">
          <compressor id="west_small"/>
        </stage>
      </configuration>
      <configuration confId="both" nrOfSerialStages="1">
        <stage stageNr="1" nrOfParallelUnits="2">
          <compressor id="west_large"/>
          <compressor id="west_small"/>
        </stage>
      </configuration>
    </configurations>
  </compressorStation>
  <compressorStation id="east_station">
    <compressors>
      <pistonCompressor id="east_piston" drive="east_motor">
        <speedMin value="150" unit="per_min"/>
        <speedMax value="360" unit="per_min"/>
        <operatingVolume value="0.42" unit="m_cube"/>
        <maximalTorque value="140" unit="kNm"/>
        <maximalCompressionRatio value="1.8"/>
        <adiabaticEfficiency value="0.9"/>
      </pistonCompressor>
    </compressors>
    <drives>
      <gasDrivenMotor id="east_motor">
        <energy_rate_fun_coeff_1 value="1200"/>
        <energy_rate_fun_coeff_2 value="2.4"/>
        <energy_rate_fun_coeff_3 value="2e-05"/>
        <power_fun_coeff_1 value="200"/>
        <power_fun_coeff_2 value="14"/>
        <power_fun_coeff_3 value="0"/>
      </gasDrivenMotor>
    </drives>
  </compressorStation>
</compressorStations>
